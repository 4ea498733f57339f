"""Short LLVM code for the operations that kernels use most. It means the same as Numba's, but compiles much sooner.

Numba copies an array's description to the stack for each `a[i]` and `len(a)`, loads a whole named tuple for each of its
fields, and compiles a function for each kind of `min`, `max` and `int`. LLVM undoes all that, but only after it has
been written, printed and parsed. Whatever is not simple is left to Numba.
"""

import operator
from collections import defaultdict
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.compiler_machinery import register_pass
from numba.core.ir import Assign
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.np.arrayobj import load_item, store_item

_PLACE_IN_PAIR = {"pair_first": 0, "pair_second": 1}  # what an iterator gives: an item, and whether there was one
_BEATS: dict[object, object] = {min: operator.lt, max: operator.gt}


def simple_signature(function: Any, arguments: tuple[Any, ...], context: Any) -> Any:
    """The signature of a `min`, `max` or `int` of numbers, which is then written in place. None for any other call."""
    builtin = getattr(function, "typing_key", None)
    if not all(isinstance(kind, types.Integer | types.Float | types.Boolean) for kind in arguments):
        return None
    plain = [types.unliteral(kind) for kind in arguments]
    if builtin in (min, max) and len(plain) > 1:
        return context.unify_types(*plain)(*plain)
    if builtin is int and len(plain) == 1:
        return (plain[0] if isinstance(plain[0], types.Integer) else types.intp)(*plain)
    return None


class _Builder(ir.IRBuilder):  # type: ignore[misc]
    def extract_value(self, aggregate: Any, index: int | list[int], name: str = "") -> Any:
        """Use what was put into a tuple, where that is known, in place of taking it out again."""
        path = [index] if isinstance(index, int) else list(index)
        while path and isinstance(aggregate, ir.InsertValue):
            place = list(aggregate.indices)
            if place == path[: len(place)]:
                aggregate = aggregate.value
                path = path[len(place) :]
            elif path == place[: len(path)]:  # only a part of what is wanted
                break
            else:
                aggregate = aggregate.aggregate
        return super().extract_value(aggregate, path, name) if path else aggregate


def _drop_unused_tuples(function: Any) -> None:
    """Remove the steps that build a tuple which `_Builder` has made needless. Each would print all its type."""
    instructions = [instruction for block in function.blocks for instruction in block.instructions]
    users = [instruction for instruction in instructions if not isinstance(instruction, ir.InsertValue)]
    used = set()
    for user in users:  # the list grows as steps turn out to be used
        operands = [value for value, _ in user.incomings] if isinstance(user, ir.PhiInstr) else user.operands
        for operand in operands:
            if isinstance(operand, ir.InsertValue) and operand not in used:
                used.add(operand)
                users.append(operand)
    kept = set(users)
    for block in function.blocks:
        block.instructions = [instruction for instruction in block.instructions if instruction in kept]


def _set_once(blocks: dict[int, Any]) -> set[str]:
    """The variables that need no place on the stack: all their uses are written, and run, after one assignment."""
    assigned_in = defaultdict(list)
    named_in = defaultdict(set)
    for label, block in blocks.items():
        for statement in block.body:
            if isinstance(statement, Assign):
                assigned_in[statement.target.name].append(label)
            for variable in statement.list_vars():
                named_in[variable.name].add(label)
    dominators = compute_cfg_from_blocks(blocks).dominators()
    return {
        name
        for name, (first, *others) in assigned_in.items()
        if not others and all(first <= label and first in dominators[label] for label in named_in[name])
    }


class _ShortLower(Lower):  # type: ignore[misc]
    def setup_function(self, description: Any) -> None:
        super().setup_function(description)
        self.builder = _Builder(self.entry_block)
        self.call_helper = self.call_conv.init_call_helper(self.builder)

    def post_lower(self) -> None:
        super().post_lower()
        _drop_unused_tuples(self.function)

    def _find_singly_assigned_variable(self) -> None:
        """Numba's own finds only those that stay within one block."""
        self._singly_assigned_vars = _set_once(self.blocks)
        self._blk_local_varmap: dict[str, Any] = {}

    def lower_expr(self, result_type: Any, expression: Any) -> Any:
        if expression.op in _PLACE_IN_PAIR:
            return self.builder.extract_value(self.loadvar(expression.value.name), _PLACE_IN_PAIR[expression.op])
        if expression.op in ("iternext", "getattr"):
            owner = self.typeof(expression.value.name)
            if expression.op == "iternext" and owner == types.range_iter64_type:
                return self._next_in_range(expression.value, result_type)
            if expression.op == "getattr" and type(owner) is types.Array and expression.attr == "shape":
                return self._field(expression.value, "shape")
        return super().lower_expr(result_type, expression)

    def lower_call(self, result_type: Any, call: Any) -> Any:
        function = self.typeof(call.func.name)
        builtin = getattr(function, "typing_key", None)
        signature = self.fndesc.calltypes[call]
        kind = signature.return_type
        if builtin is len and isinstance(signature.args[0], types.Array):
            value = self._field(call.args[0], "shape", 0)
        elif call.args and simple_signature(function, signature.args, self.context.typing_context):
            value, *others = (self._cast_var(argument, kind) for argument in call.args)
            for other in others:
                beats = self.context.get_function(_BEATS[builtin], types.boolean(kind, kind))
                value = self.builder.select(beats(self.builder, (other, value)), other, value)
        else:
            return super().lower_call(result_type, call)
        return self.context.cast(self.builder, value, kind, result_type)

    def lower_getitem(self, result_type: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        count = self._count_indices(array, index)
        if not count:
            return super().lower_getitem(result_type, expression, array, index, signature)
        kind = self.typeof(array.name)
        address = self._address(array, index)
        if count == kind.ndim:
            value = load_item(self.context, self.builder, kind, address)
        else:
            value = self._view(array, address, signature.return_type)
        return self.context.cast(self.builder, value, signature.return_type, result_type)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        kind = self.typeof(array.name)
        count = self._count_indices(array, index)
        if not count or count < kind.ndim or isinstance(kind.dtype, types.Record):
            return super().lower_setitem(array, index, value, signature)
        store_item(self.context, self.builder, kind, self._cast_var(value, kind.dtype), self._address(array, index))
        return None

    def _next_in_range(self, iterator: Any, pair_type: Any) -> Any:
        builder = self.builder
        count_address = self._field(iterator, "count")
        item_address = self._field(iterator, "iter")
        count = builder.load(count_address)
        item = builder.load(item_address)
        is_valid = builder.icmp_signed(">", count, count.type(0))
        with builder.if_then(is_valid):
            builder.store(builder.sub(count, count.type(1), flags=["nsw"]), count_address)
            builder.store(builder.add(item, self._field(iterator, "step"), flags=["nsw"]), item_address)
        pair = self.context.get_constant_undef(pair_type)
        return builder.insert_value(builder.insert_value(pair, item, 0), is_valid, 1)

    def _count_indices(self, array: Any, index: Any) -> int:
        """0 unless an array is indexed by whole numbers alone, and unchecked."""
        kinds = _parts(self.typeof(index.name))
        is_simple = type(self.typeof(array.name)) is types.Array and all(isinstance(k, types.Integer) for k in kinds)
        return len(kinds) if is_simple and not self.context.enable_boundscheck else 0

    def _address(self, array: Any, index: Any) -> Any:
        builder = self.builder
        array_type = self.typeof(array.name)
        index_type = self.typeof(index.name)
        value = self.loadvar(index.name)
        values = cgutils.unpack_tuple(builder, value) if isinstance(index_type, types.BaseTuple) else [value]
        shape = [self._field(array, "shape", axis) for axis in range(array_type.ndim)]
        places = [self.context.get_constant(types.intp, 0)] * array_type.ndim
        for axis, (kind, given) in enumerate(zip(_parts(index_type), values, strict=True)):
            place = self.context.cast(builder, given, kind, types.intp)
            if kind.signed:  # a negative index counts from the end
                place = builder.select(cgutils.is_neg_int(builder, place), builder.add(place, shape[axis]), place)
            places[axis] = place
        strides = [self._field(array, "strides", axis) for axis in range(array_type.ndim) if array_type.layout == "A"]
        data = self._field(array, "data")
        return cgutils.get_item_pointer2(self.context, builder, data, shape, strides, array_type.layout, places)

    def _view(self, array: Any, address: Any, kind: Any) -> Any:
        """The array's last axes, from `address` on. It has no owner, since kernels count no references."""
        builder = self.builder
        model = self.context.data_model_manager[kind]
        skipped = self.typeof(array.name).ndim - kind.ndim
        view = cgutils.get_null_value(model.get_value_type())
        size = self.context.get_constant(types.intp, 1)
        for axis in range(kind.ndim):
            length = self._field(array, "shape", skipped + axis)
            stride = self._field(array, "strides", skipped + axis)
            view = builder.insert_value(view, length, [model.get_field_position("shape"), axis])
            view = builder.insert_value(view, stride, [model.get_field_position("strides"), axis])
            size = builder.mul(size, length)
        for name, value in {"data": address, "nitems": size, "itemsize": self._field(array, "itemsize")}.items():
            view = builder.insert_value(view, value, model.get_field_position(name))
        return view

    def _field(self, variable: Any, name: str, *axis: int) -> Any:
        position = self.context.data_model_manager[self.typeof(variable.name)].get_field_position(name)
        return self.builder.extract_value(self.loadvar(variable.name), [position, *axis])


def _parts(kind: Any) -> list[Any]:
    return list(kind) if isinstance(kind, types.BaseTuple) else [kind]


@register_pass(mutates_CFG=True, analysis_only=False)
class ShortLowering(NativeLowering):  # type: ignore[misc]
    """Takes the place of Numba's pass that writes LLVM code."""

    _name = "ucverify_short_lowering"
    lowering_class = _ShortLower
