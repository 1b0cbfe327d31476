"""What both kinds of table share: nodes of four floats, and cubes that are cut into six tetrahedra."""

from typing import Any

from llvmlite import ir
from numba import float32, int64, types, uintp
from numba.core import cgutils

from .compiler import inline, intrinsic
from .vector_maths import f32, larger, smaller


@intrinsic
def add_nodes(typing: Any, table: Any, corners: Any, shares: Any, scale: Any, sums: Any, pixel: Any) -> Any:
    """sums[4 pixel : 4 pixel + 4] += scale * sum(shares[k] * table[corners[k] : corners[k] + 4]).

    Written in LLVM's portable vector types, since numba does not vectorise across a pixel's channels.
    """
    scalar, index = ir.FloatType(), ir.IntType(32)
    vector = ir.VectorType(scalar, 4)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, corners, shares, scale, sums, pixel = arguments
        fused = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(vector, [vector] * 3), "llvm.fmuladd.v4f32"
        )

        def spread(value: Any) -> Any:
            first = builder.insert_element(ir.Constant(vector, ir.Undefined), value, index(0))
            return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(index, 4), [0] * 4))

        nodes = builder.inttoptr(table, scalar.as_pointer())
        total = None
        for corner, share in zip(
            cgutils.unpack_tuple(builder, corners), cgutils.unpack_tuple(builder, shares), strict=True
        ):
            node = builder.load(builder.bitcast(builder.gep(nodes, [corner]), vector.as_pointer()), align=4)
            factors = [node, spread(share)]
            total = builder.fmul(*factors) if total is None else builder.call(fused, [*factors, total])
        data = context.make_array(signature.args[4])(context, builder, sums).data
        slot = builder.gep(builder.bitcast(data, vector.as_pointer()), [pixel])
        builder.store(builder.call(fused, [total, spread(scale), builder.load(slot, align=4)]), slot, align=4)
        return context.get_dummy_value()

    return types.void(
        uintp, types.UniTuple(int64, len(corners)), types.UniTuple(float32, len(shares)), float32, sums, int64
    ), generate


@inline
def tetrahedron(x: f32, y: f32, z: f32, step_x: f32, step_y: f32, step_z: f32) -> Any:
    """For a point of the unit cube: its four corners' shares, and the offsets of the second and third."""
    most, least = larger(larger(x, y), z), smaller(smaller(x, y), z)
    middle = larger(smaller(x, y), smaller(larger(x, y), z))
    first = step_x if x == most else (step_y if y == most else step_z)
    final = step_z if z == least else (step_y if y == least else step_x)
    return (f32(1) - most, most - middle, middle - least, least), first, step_x + step_y + step_z - final
