"""LLVM's optimiser, without unrolling or vectorising loops.

Most kernels' loops are short and full of branches. They gain nothing from either, which would more
than double the time that LLVM takes.
"""

from typing import Any

import llvmlite.binding as llvm

HAS_OLD_PASSES = hasattr(llvm, "create_pass_manager_builder")  # llvmlite before 0.45

_LEVEL = 3
_INLINING_THRESHOLD = 250  # LLVM's own at that level


def optimise_module(module: Any, machine: Any) -> None:
    if HAS_OLD_PASSES:
        builder, passes = llvm.create_pass_manager_builder(), llvm.create_module_pass_manager()
        builder.opt_level, builder.inlining_threshold = _LEVEL, _INLINING_THRESHOLD
        builder.disable_unroll_loops = True
        builder.loop_vectorize = builder.slp_vectorize = False
        machine.add_analysis_passes(passes)
        builder.populate(passes)
        passes.run(module)
    else:
        builder = _pass_builder(machine)
        builder.getModulePassManager().run(module, builder)


def simplify_functions(module: Any, machine: Any) -> None:
    for function in module.functions:
        if not function.is_declaration:
            builder = _pass_builder(machine)
            builder.getFunctionPassManager().run(function, builder)


def _pass_builder(machine: Any) -> Any:
    tuning = llvm.create_pipeline_tuning_options()
    tuning.speed_level = _LEVEL
    tuning.loop_unrolling = tuning.loop_interleaving = False
    tuning.loop_vectorization = tuning.slp_vectorization = False
    return llvm.create_pass_builder(machine, tuning)
