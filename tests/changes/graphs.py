from webapp.schema.dependencies import Graph
from webapp.services.design.dependent_kinds import dependent_kinds


def graph_of(actor, worktype):
    """The worktype's rules, and all else that names its fields and that the actor may know of."""
    stored = (each for kind in dependent_kinds().values() for each in kind.find(actor, worktype))
    rules = worktype.definition(worktype.version).graph.dependents
    return Graph((*rules, *(each.dependent for each in stored if not each.is_private)))
