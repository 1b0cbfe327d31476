"""What both kinds of table share: nodes of four floats, and cubes that are cut into six tetrahedra.

A node is one of LLVM's portable vectors, since numba does not vectorise across a tuple.
"""

from typing import Any

from llvmlite import ir
from numba import float32, int64, types, uintp
from numba.core import cgutils
from numba.extending import models, register_model

from .compiler import inline, intrinsic
from .vector_maths import f32, larger, smaller

_VECTOR = ir.VectorType(ir.FloatType(), 4)


class _Node(types.Type):
    pass


@register_model(_Node)
class _InOneRegister(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Node) -> None:
        super().__init__(manager, kind, _VECTOR)


_NODE = _Node("node")


def _place(builder: Any, address: Any, offset: Any) -> Any:
    floats = builder.inttoptr(address, ir.FloatType().as_pointer())
    return builder.bitcast(builder.gep(floats, [offset]), _VECTOR.as_pointer())


@intrinsic
def nothing(typing: Any) -> Any:
    return _NODE(), lambda *_: ir.Constant(_VECTOR, [-0.0] * 4)  # adding -0 folds away, and adding 0 does not


@intrinsic
def node_at(typing: Any, address: Any, offset: Any) -> Any:
    """The offset counts floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_place(builder, *arguments), align=4)

    return _NODE(uintp, int64), generate


@intrinsic
def store_node(typing: Any, address: Any, offset: Any, node: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _place(builder, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.void(uintp, int64, _NODE), generate


@intrinsic
def fourth(typing: Any, node: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(arguments[0], cgutils.int32_t(3))

    return float32(_NODE), generate


@intrinsic
def plus(typing: Any, total: Any, share: Any, node: Any) -> Any:
    """total + share * node"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, share, node = arguments
        shares = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(4):
            shares = builder.insert_element(shares, share, cgutils.int32_t(lane))
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(builder.module, kind, "llvm.fmuladd.v4f32")
        return builder.call(fused, [shares, node, total])

    return _NODE(_NODE, float32, _NODE), generate


@inline
def tetrahedron(x: f32, y: f32, z: f32, step_x: f32, step_y: f32, step_z: f32) -> Any:
    """For a point of the unit cube: its four corners' shares, and the offsets of the second and third."""
    most, least = larger(larger(x, y), z), smaller(smaller(x, y), z)
    middle = larger(smaller(x, y), smaller(larger(x, y), z))
    first = step_x if x == most else (step_y if y == most else step_z)
    final = step_z if z == least else (step_y if y == least else step_x)
    return (f32(1) - most, most - middle, middle - least, least), first, step_x + step_y + step_z - final
