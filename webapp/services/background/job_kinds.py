"""Every kind of background job, and the function that runs it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class JobKind:
    handler: str
    """`module:function`. It is named, not imported, because the services that run jobs also start them."""
    may_cancel: bool = True
    """A job that may not be cancelled never fails either: it is tried until it finishes, whoever started it."""


# The keys are stored with the jobs, so they cannot be renamed without a migration.
JOB_KINDS = {
    "bulk_edit": JobKind("webapp.services.lists.bulk:run_bulk_edit"),
    "upgrade": JobKind("webapp.services.changes.upgrades:run_upgrade"),
    "rehearsal": JobKind("webapp.services.changes.rehearsals:run_rehearsal"),
    "replace": JobKind("webapp.services.changes.replacing:run_replacement"),
    "undo": JobKind("webapp.services.changes.undo:run_undo"),
    "purge": JobKind("webapp.services.design.purging:run_purge", may_cancel=False),
    "purge_copies": JobKind("webapp.services.design.purging_copies:run_purge", may_cancel=False),
    "recalculate": JobKind("webapp.services.work.recalculation:run_recalculation", may_cancel=False),
    "follow": JobKind("webapp.services.work.propagation:run_following", may_cancel=False),
    "purge_deliveries": JobKind("webapp.services.outgoing.purging:run_purge", may_cancel=False),
    "import_read": JobKind("webapp.services.imports.running:run_reading"),
    "import_check": JobKind("webapp.services.imports.running:run_dry_run"),
    "import": JobKind("webapp.services.imports.running:run_import"),
    "genesys.add": JobKind("webapp.api.genesys.bulk_jobs:run_bulk_job"),
    "genesys.terminate": JobKind("webapp.api.genesys.bulk_jobs:run_bulk_job"),
}
