def faults(problem):
    """The code of each error in an answer, by field."""
    return {error["field"]: error["code"] for error in problem["errors"]}
