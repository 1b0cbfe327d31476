"""Elementary functions that vectorise, which calls into the C library do not. All are float32."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from .compiler import inline, intrinsic

f32 = np.float32
i32 = np.int32
_FURTHEST = f32(60)  # powers of two; products of smaller numbers would be denormal, and slow


@intrinsic
def _bits(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(32))

    return types.int32(types.float32), generate


@intrinsic
def _from_bits(typing: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.FloatType())

    return types.float32(types.int32), generate


@intrinsic
def use_widest_vectors(typing: Any) -> Any:
    """Lets the calling stage use AVX-512 where there is any. LLVM holds back by default."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # llvmlite's own `add` takes only the attributes that it knows by name.
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')
        return context.get_dummy_value()

    return types.void(), generate


@inline
def larger(a: Any, b: Any) -> Any:
    """One instruction, unlike `max`, which also tracks NaN."""
    return a if a > b else b


@inline
def smaller(a: Any, b: Any) -> Any:
    return a if a < b else b


@inline
def exp2(x: f32) -> f32:
    """2^x for x below 128, by a minimax polynomial about the nearest whole x, to 2e-7. It stops at 2^-60."""
    x = larger(x, -_FURTHEST)
    whole = np.rint(x)
    t = x - whole
    tail = f32(0.05550733746) + t * (f32(0.009671512862) + t * f32(0.001326472708))
    near_one = f32(1) + t * (f32(0.6931469776) + t * (f32(0.2402224208) + t * tail))
    return _from_bits(i32(_bits(near_one) + i32(i32(whole) << 23)))


@inline
def log2(x: f32) -> f32:
    """For x > 0, by the series of artanh on a mantissa between sqrt(1/2) and sqrt(2)."""
    exponent = i32(i32(_bits(x) - 0x3F3504F3) >> 23)
    mantissa = _from_bits(i32(_bits(x) - (exponent << 23)))
    t = (mantissa - f32(1)) / (mantissa + f32(1))
    u = t * t
    return f32(exponent) + t * f32(2.8853900817779268) * (
        f32(1) + u * (f32(1 / 3) + u * (f32(0.2) + u * f32(1 / 7)))
    )


@inline
def begin_power(x: f32, exponent: f32) -> f32:
    """The first half of x^exponent. Each half runs far faster in a loop of its own than both do in one."""
    logarithm = smaller(exponent * log2(x), _FURTHEST)
    return logarithm if x > 0 else -_FURTHEST


@inline
def end_power(logarithm: f32) -> f32:
    """The power, or 0 where x was not positive."""
    result = exp2(logarithm)
    return result if logarithm > -_FURTHEST else f32(0)
