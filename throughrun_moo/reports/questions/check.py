"""What is said of a check: how a scenario was understood."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import (
    Block,
    Facts,
    Report,
    Section,
    Sentence,
    TextTable,
    on_page,
)
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.words.scenario import inputs_summary, scenario_report
from throughrun_moo.study.check import Check


def check_report(check: Check) -> Report:
    """The inputs, the baseline, the size of the search and the verdict."""
    scenario = check.scenario
    form = form_for(scenario)
    findings = form.check_facts(check)
    if period := check.busiest.scenario.period:
        findings.insert(0, ("Busiest", f"{period.title}, which the rest describes"))
    if check.warnings:
        text = f"The scenario can be read, with {plural(len(check.warnings), 'warning')}."
        standing = Sentence(text, "doubt", "standing", is_tight=True)
    else:
        standing = Sentence("No problem found.", "good", "standing", is_tight=True)
    blocks: list[Block] = [Facts([*inputs_summary(scenario, with_notes=False), *findings])]
    if scenario.notes:  # a command tells them on standard error
        blocks.append(on_page(Facts([("Note", note) for note in scenario.notes])))
    blocks += [*form.check_tables(check), standing]
    section = Section(blocks, "How the scenario is understood", "answer")
    summary = TextTable(["", "As understood"], findings, note=standing.text, left=2)
    return scenario_report(check, "check", [section], summary)
