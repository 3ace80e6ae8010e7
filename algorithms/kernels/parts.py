"""Compiling a kernel and all that it calls as one unit.

Left to itself, numba gives every function a Python wrapper, optimises it and makes machine code of it, and then
does the last two again inside each caller. Here a function that compiled code calls is only a *part*: LLVM code
that goes into the kernel that Python calls, to be optimised there, once. That halves the time to compile.

This rests on numba's internals, which is why pyproject.toml holds numba to one minor release.
"""

from collections.abc import Callable
from typing import Any

from llvmlite.binding import Linkage
from numba.core import codegen, compiler, registry, typing
from numba.core.types.misc import unliteral


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """A numba function. An interface hands a call on to its implementation for the first argument's class."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        options = {"nopython": True, "boundscheck": None, **options}
        super().__init__(function, {}, options, _WholeCompiler)
        self.implementations: dict[type, Kernel] = {}
        self._parts: dict[tuple[Any, ...], Any] = {}

    def get_call_template(self, arguments: Any, keywords: Any) -> tuple[Any, ...]:
        """How numba types a call from compiled code. A constant counts as any other number."""
        python_signature, arguments = self._compiler.fold_argument_types(arguments, keywords)
        arguments = tuple(map(unliteral, arguments))
        template = typing.make_concrete_template(
            self.__name__, key=self.__name__, signatures=[self._part(arguments).signature]
        )
        return template, python_signature, arguments, {}

    def get_overload(self, arguments: Any) -> Any:
        """The key under which numba finds the code for such a call."""
        return self._part(tuple(arguments)).fndesc

    def _part(self, arguments: tuple[Any, ...]) -> Any:
        if self.implementations and arguments[0].instance_class in self.implementations:
            return self.implementations[arguments[0].instance_class]._part(arguments)
        if arguments not in self._parts:
            flags, context = compiler.Flags(), self.targetctx
            self.targetdescr.options.parse_as_flags(flags, self.targetoptions)
            flags.no_compile = flags.no_cpython_wrapper = True
            library = _PartLibrary(context.codegen(), self.__name__)
            part = compiler.compile_extra(
                self.typingctx, context, self.py_func, arguments, None, flags, {}, library
            )
            context.insert_user_function(part.fndesc, part.fndesc, [library])
            self._parts[arguments] = part
        return self._parts[arguments]


class _PlainLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _PartLibrary(_PlainLibrary):
    def _optimize_final_module(self) -> None:
        """That is left to the whole."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _WholeLibrary(_PlainLibrary):
    def _optimize_final_module(self) -> None:
        """Nothing outside calls the parts, so LLVM may drop the many arguments that they do not read."""
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith("_ZN"):
                function.linkage = Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _WholeCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _WholeLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
