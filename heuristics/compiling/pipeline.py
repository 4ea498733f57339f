"""Numba's compiler, without the work that our kernels do not need. Other code in the process is compiled as ever.

Numba optimises each function together with all that it calls, and makes machine code of the lot. So it does that for
a small function once more for each caller above it. Here it is done once, for the kernel that Python calls.
`lowering` makes the code that goes in shorter.
"""

import gc
from copy import copy
from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.cgutils import normalize_ir_text
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from ucverify.heuristics.compiling.lowering import ShortLowering, simple_signature

# For closures, `with`, `raise`, array expressions, `literally` and Numba's own inlining, which no kernel uses.
_IDLE_PASSES = {
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
    typed_passes.IRLegalization,  # it adds the code that releases references
}

_WRAPPER = "_ZN7cpython"  # how the name of the function begins through which Python calls a kernel

_signatures: dict[object, object] = {}  # of operators and built-in functions, by the types of their arguments


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The code of a kernel and of all its subroutines."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith(_WRAPPER) and not function.is_declaration:  # it only unpacks Python's arguments
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        self._final_module.verify()
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":  # a subroutine; once private, it loses its unused arguments
                function.linkage = "internal"
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _SubroutineLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into that of a kernel."""

    inlining = "noinline"

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration:
                function.attributes.add(self.inlining)
        self.add_llvm_module(llvm.parse_assembly(normalize_ir_text(str(module))))  # it is verified with the kernel

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        # Just enough to make the code small, since each caller copies it.
        _, builder = self._codegen._function_pass_manager()
        passes = llvm.create_new_function_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        for function in module.functions:
            if not function.is_declaration:
                passes.run(function, builder)

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _InlineLibrary(_SubroutineLibrary):
    inlining = "alwaysinline"


class _LeanCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        self.state.library = self._new_library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.typingctx = _remembering(self.state.typingctx)
        [pipeline] = super().define_pipelines()
        pipeline.passes = [
            (ShortLowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
            if step not in _IDLE_PASSES
        ]
        pipeline.finalize()
        return [pipeline]

    def _new_library(self, codegen: Any, name: str) -> Any:
        raise NotImplementedError


class KernelCompiler(_LeanCompiler):
    """For a function that Python calls."""

    def compile_extra(self, function: object) -> object:
        was_collecting = gc.isenabled()
        gc.disable()  # it would search Numba's many objects again and again
        try:
            return super().compile_extra(function)
        finally:
            if not gc.get_freeze_count():  # make them old at once, which spares two more searches
                gc.freeze()
                gc.unfreeze()
            if was_collecting:
                gc.enable()

    def _new_library(self, codegen: Any, name: str) -> Any:
        library = _KernelLibrary(codegen, name)
        library.enable_object_caching()
        return library


class SubroutineCompiler(_LeanCompiler):
    """For a function that only compiled code calls."""

    _library = _SubroutineLibrary

    def _new_library(self, codegen: Any, name: str) -> Any:
        codegen = copy(codegen)
        codegen.set_env = lambda name, environment: None  # there is no machine code to hold it
        return self._library(codegen, name)


class InlineCompiler(SubroutineCompiler):
    """For a subroutine that is copied into its callers."""

    _library = _InlineLibrary


def _remembering(context: Any) -> Any:
    """A typing context that types `a + b` or `a[i]` once for each set of types, since each time tries many rules."""

    def resolve(function: object, arguments: tuple[object, ...], keywords: dict[str, object]) -> object:
        if keywords or isinstance(function, types.Dispatcher):
            return context.resolve_function_type(function, arguments, keywords)
        key = function, *arguments
        if key not in _signatures:
            simple = simple_signature(function, arguments, context)
            _signatures[key] = simple or context.resolve_function_type(function, arguments, keywords)
        return _signatures[key]

    remembering = copy(context)
    remembering.resolve_function_type = resolve
    return remembering
