"""Scripts that the kernel did not write: those of `diff-solvers`, and of the search for facts.

No proof goes this way.
"""


def output(solver_name: str, text: str, seconds: float) -> str:
    """What the solver's own SMT-LIB front end prints for a script."""
    milliseconds = max(1, round(seconds * 1000))
    if solver_name == "z3":
        import z3

        z3.set_param("timeout", milliseconds)
        context = z3.Context()
        try:
            return str(z3.Z3_eval_smtlib2_string(context.ref(), text))
        except z3.Z3Exception as error:  # its value is all that z3 printed
            return str(error.value.decode() if isinstance(error.value, bytes) else error.value)
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(milliseconds))
    solver.setOption("incremental", "true")
    parser, printed, answered = cvc5.InputParser(solver), [], False
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    try:
        while not (command := parser.nextCommand()).isNull():
            name = command.getCommandName()
            if name == "exit" or (answered and name != "get-value"):
                break
            answered = answered or name.startswith("check-sat")
            if not str(command).startswith("(set-info :status"):  # a wrong one would abort cvc5
                printed.append(command.invoke(solver, parser.getSymbolManager()))
    except RuntimeError as error:
        printed.append("(error " + " ".join(str(error).split()) + ")")
    return "".join(printed)
