"""What varies from run to run."""

from slewcheck.campaigns.dispersions import ABSOLUTE, parse_dispersions
from slewcheck.case import Case, Dispersion
from slewcheck.fields import with_values
from slewcheck.notes import warn
from slewcheck.plan.features import Step
from slewcheck.plan.sentences import given


@given("these dispersions:")
def dispersed(case: Case, table: Step) -> Case:
    """A table with the columns field and distribution, for a campaign. See campaigns.md."""
    return _varied(case, table, "dispersions", "distribution")


@given("these ranges:")
def ranged(case: Case, table: Step) -> Case:
    """The same, with the columns field and range, for `slewcheck falsify` to search. The run itself stays nominal."""
    return _varied(case, table, "ranges", "range")


def _varied(case: Case, table: Step, kind: str, heading: str) -> Case:
    rows: list[list[Dispersion]] = []

    def read(name: str, text: str) -> None:
        row = parse_dispersions(case, name, text)
        replaced = {one.route for one in row if one.form in ABSOLUTE}
        if any(all(one.route in replaced for one in earlier) for earlier in rows):
            warn("undone", "this row replaces all that an earlier row draws. Swap the two, or remove one")
        rows.append(row)

    table.each_row(("field", heading), read)
    return with_values(case, {(kind,): (*getattr(case, kind), *(one for row in rows for one in row))})
