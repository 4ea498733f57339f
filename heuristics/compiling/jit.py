"""Our Numba decorators. No compiled function makes an array or counts references, so all compile and run faster."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, typeof, types, version_info
from numba.core.caching import FunctionCache

from ucverify.heuristics.compiling.cache_key import Module, source_hash

F = TypeVar("F", bound=Callable[..., Any])

_SHARED_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ANY_ORDER = {"reassoc", "nsz", "nnan", "contract"}  # what LLVM needs to vectorise a sum or a clip

# Our pipeline leans on Numba's internals. With any other release of Numba, its own makes the same kernels more slowly.
_TESTED_NUMBAS = [(0, minor) for minor in range(62, 69)]
if version_info.short in _TESTED_NUMBAS:
    from ucverify.heuristics.compiling.pipeline import InlineCompiler, KernelCompiler, SubroutineCompiler

    _KERNEL: dict[str, object] = {"pipeline_class": KernelCompiler}
    _SUBROUTINE: dict[str, object] = {"pipeline_class": SubroutineCompiler}
    _INLINE: dict[str, object] = {"pipeline_class": InlineCompiler}
else:
    _KERNEL = {}
    _SUBROUTINE = {}
    _INLINE = {"forceinline": True}


def lean_kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached on disk until any source that it depends on changes."""
    kernel = njit(**_SHARED_OPTIONS, **_KERNEL)(function)
    # With no source to hash, or no folder to write to, each process compiles it again.
    with suppress(OSError, RuntimeError):
        # Numba names the cache file after the function. With the hash in that name, any edit is a cache miss.
        module = Module(function.__module__, Path(function.__code__.co_filename))
        function.__qualname__ += "_" + source_hash(module)
        kernel._cache = _OptionalCache(function)  # what cache=True does, with Numba's own class
    return cast(F, kernel)


def for_types_of(kernel: F, *arguments: object) -> F:
    """The kernel's code for arguments of exactly these types, which it does not check.

    A plain call works out the types every time, and for nested tuples that can take longer than the kernel.
    """
    return cast(F, cast(Any, kernel).compile(tuple(map(typeof, arguments))))


def subroutine(function: F) -> F:
    """Compile a function that only compiled code calls."""
    return _internal(function, **_SUBROUTINE)


def inline(function: F) -> F:
    """Compile a `subroutine` that is copied into its callers."""
    return _internal(function, **_INLINE)


def vectorised(function: F) -> F:
    """Compile an `inline` function of finite numbers, whose sums may be taken in any order."""
    return _internal(function, **_INLINE, fastmath=_ANY_ORDER)


def _internal(function: F, **options: object) -> F:
    dispatcher = njit(**_SHARED_OPTIONS, no_cpython_wrapper=True, **options)(function)
    resolve_call = dispatcher.get_call_template

    def resolve_without_literals(arguments: Sequence[object], keywords: Mapping[str, object]) -> object:
        """Numba would compile the function again for each constant that it is called with."""
        plain_arguments = [types.unliteral(kind) for kind in arguments]
        plain_keywords = {name: types.unliteral(kind) for name, kind in keywords.items()}
        return resolve_call(plain_arguments, plain_keywords)

    dispatcher.get_call_template = resolve_without_literals
    return cast(F, dispatcher)


class _OptionalCache(FunctionCache):  # type: ignore[misc]
    """A full disk costs the next run a compilation. With Numba's own cache it would end this run."""

    def save_overload(self, signature: object, compiled: object) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError:
            with suppress(OSError):
                self.flush()  # the index is written first, and must not point to a file that an older Numba left
