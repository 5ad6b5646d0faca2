"""What holds for every command: help, usage errors and the list of faults."""

import pytest
from typer.main import get_command

from throughrun_moo import InputError
from throughrun_moo.cli.app import app

COMMANDS = list(get_command(app).commands)


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_shows_no_type_beside_a_flag(run, command):
    words = run(*command, "--help").words
    assert "--help" in words
    assert "bool" not in words.lower()


def test_help_groups_the_commands_by_task(run):
    words = run("--help").words
    order = ["Plan from scratch", "weighted", "pareto", "Improve today's service", "worth"]
    assert sorted(order, key=words.index) == order
    assert "Commands" not in words


@pytest.mark.parametrize("command", COMMANDS)
def test_each_commands_help_ends_with_an_example(run, command):
    _, _, example = run(command, "--help").words.partition("Example:")
    assert f"throughrun-moo {command} " in example


@pytest.mark.parametrize("command", ["check", "day", "init"])
def test_a_missing_argument_is_a_usage_error(run, command):
    done = run(command)
    assert done.status == 2
    assert "Missing argument" in done.err


@pytest.mark.parametrize(
    ("count", "rest"),
    [(10, []), (1_510, ["... and 1,500 more. Mend these, and run again."])],
)
def test_ten_faults_are_printed_and_the_rest_counted(run, monkeypatch, count, rest):
    def refuse(source, **options):
        raise InputError(*(f"fault {number}" for number in range(count)))

    monkeypatch.setattr("throughrun_moo.inputs.scenario.load_scenario", refuse)
    done = run("check", "any")
    assert done.status == 2
    assert done.err.splitlines() == [f"Error: fault {number}" for number in range(10)] + rest


def test_a_setting_in_an_error_stays_on_one_line(run, monkeypatch):
    problem = "a long story " * 5 + 'Set demand.add_up = ["ticket", "[bold]"]. ' * 5

    def refuse(source, **options):
        raise InputError(problem)

    monkeypatch.setattr("throughrun_moo.inputs.scenario.load_scenario", refuse)
    assert run("check", "any").err == f"Error: {problem}\n"
