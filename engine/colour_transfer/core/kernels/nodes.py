"""What both kinds of table share: nodes of four floats, and cubes that are cut into six tetrahedra.

Sums of nodes are written in LLVM's portable vector types, since numba does not vectorise across a tuple.
"""

from typing import Any

from llvmlite import ir
from numba import float32, int64, types, uintp
from numba.core import cgutils

from .compiler import inline, intrinsic
from .vector_maths import f32, larger, smaller

NOTHING = (f32(0), f32(0), f32(0), f32(0))
_NODE, _VECTOR = types.UniTuple(float32, 4), ir.VectorType(ir.FloatType(), 4)


def _vector(builder: Any, floats: Any) -> Any:
    vector = ir.Constant(_VECTOR, ir.Undefined)
    for lane, value in enumerate(floats):
        vector = builder.insert_element(vector, value, cgutils.int32_t(lane))
    return vector


def _node(builder: Any, vector: Any) -> Any:
    lanes = [builder.extract_element(vector, cgutils.int32_t(lane)) for lane in range(4)]
    return cgutils.pack_array(builder, lanes)


def _place(builder: Any, address: Any, offset: Any) -> Any:
    floats = builder.inttoptr(address, ir.FloatType().as_pointer())
    return builder.bitcast(builder.gep(floats, [offset]), _VECTOR.as_pointer())


@intrinsic
def node_at(typing: Any, address: Any, offset: Any) -> Any:
    """The offset counts floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _node(builder, builder.load(_place(builder, *arguments), align=4))

    return _NODE(uintp, int64), generate


@intrinsic
def store_node(typing: Any, address: Any, offset: Any, node: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = _vector(builder, cgutils.unpack_tuple(builder, arguments[2]))
        builder.store(vector, _place(builder, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.void(uintp, int64, _NODE), generate


@intrinsic
def plus(typing: Any, total: Any, share: Any, node: Any) -> Any:
    """total + share * node"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, node = (_vector(builder, cgutils.unpack_tuple(builder, each)) for each in arguments[::2])
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, "llvm.fmuladd.v4f32")
        return _node(builder, builder.call(fused, [_vector(builder, [arguments[1]] * 4), node, total]))

    return _NODE(_NODE, float32, _NODE), generate


@inline
def tetrahedron(x: f32, y: f32, z: f32, step_x: f32, step_y: f32, step_z: f32) -> Any:
    """For a point of the unit cube: its four corners' shares, and the offsets of the second and third."""
    most, least = larger(larger(x, y), z), smaller(smaller(x, y), z)
    middle = larger(smaller(x, y), smaller(larger(x, y), z))
    first = step_x if x == most else (step_y if y == most else step_z)
    final = step_z if z == least else (step_y if y == least else step_x)
    return (f32(1) - most, most - middle, middle - least, least), first, step_x + step_y + step_z - final
