"""Spares Numba's compiler the work that it would repeat.

It would optimise each inner function and generate its machine code, and then do so again in every
caller up the chain. Here that happens once, in the kernel. With a Numba whose internals differ,
functions are compiled in the ordinary way.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numba
from numba.core import codegen, compiler, types

from gwo_scheduler.search.compiler import llvm_passes

_Library: Any = getattr(codegen, "JITCodeLibrary", object)
_RELIED_ON = (
    (_Library, "_finalized"),
    (_Library, "_optimize_final_module"),
    (_Library, "_finalize_final_module"),
    (_Library, "enable_object_caching"),
    (compiler.Compiler, "compile_extra"),
    (compiler.CompileResult, "_replace"),
    (compiler.Flags, "no_compile"),
    (types.Function, "get_call_type"),
)


def _is_familiar() -> bool:
    return not numba.config.DISABLE_JIT and all(hasattr(*each) for each in _RELIED_ON)


def kernel_dispatcher(
    function: Callable[..., Any], options: dict[str, Any], vectorise: bool
) -> Any:
    if not _is_familiar():
        return numba.njit(**options)(function)
    pipeline = _KernelCompiler if vectorise else _ScalarCompiler
    return numba.njit(pipeline_class=pipeline, **options)(function)


def inner_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    if not _is_familiar():
        return numba.njit(**options)(function)
    dispatcher = numba.njit(pipeline_class=_InnerCompiler, **options)(function)
    usual = dispatcher.get_call_template

    def get_call_template(arguments: Any, keywords: Any) -> Any:
        # Numba would compile it again for each constant argument, which LLVM folds anyway.
        return usual(tuple(map(_plain, arguments)), keywords)

    dispatcher.get_call_template = get_call_template
    return dispatcher


def _plain(kind: Any) -> Any:
    if isinstance(kind, types.Tuple):
        return types.Tuple([_plain(each) for each in kind])
    return types.unliteral(kind)


class _Scalar(_Library):
    def _optimize_functions(self, module: Any) -> None:
        if not llvm_passes.HAS_OLD_PASSES:  # whose passes over a function unroll nothing
            with suppress(AttributeError, TypeError):
                llvm_passes.simplify_functions(module, self._codegen._tm)
                return
        super()._optimize_functions(module)

    def _optimize_final_module(self) -> None:
        with suppress(AttributeError, TypeError):
            llvm_passes.optimise_module(self._final_module, self._codegen._tm)
            return
        super()._optimize_final_module()


class _LinkedOnly(_Scalar):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _InnerCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.library = _LinkedOnly(state.targetctx.codegen(), function.__qualname__)
        state.flags.no_compile = True
        result = super().compile_extra(function)
        # Callers find a function by its entry point, which must be a built-in of its own.
        entry_point = object().__dir__
        state.targetctx.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


class _KernelCompiler(compiler.Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with _remembering_calls():
            return super().compile_extra(function)


class _ScalarCompiler(_KernelCompiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Scalar(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


@contextmanager
def _remembering_calls() -> Iterator[None]:
    """Numba tries every overload of an operator at each use, though a few types recur throughout.

    Its compiler's lock is held meanwhile, so nobody else's code sees the change.
    """
    usual, known = types.Function.get_call_type, {}

    def get_call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return usual(function, context, arguments, keywords)
        call = (function, *arguments)
        if call not in known:
            known[call] = usual(function, context, arguments, keywords)
        return known[call]

    types.Function.get_call_type = get_call_type
    try:
        yield
    finally:
        types.Function.get_call_type = usual
