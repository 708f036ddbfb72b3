"""Runs the analysis and the search for witnesses in this process."""

from pathlib import Path

from expectations import on_a_large_stack, request_for

from analyzer.api import analyze, prepare
from analyzer.frontend.build import build_program
from analyzer.libc.installation import MODELLED
from analyzer.witness.subject import Subject


def subject_of(path, **settings):
    prepared = prepare(request_for(path, **settings))
    assert prepared.error is None, prepared.error
    program = build_program(prepared.units, MODELLED, prepared.request.enable)
    return Subject(program, prepared.request)


def alarms_of(path, **settings):
    prepared = prepare(request_for(Path(path), details=["witnesses"], **settings))
    result = on_a_large_stack(lambda: analyze(prepared))
    assert result["error"] is None, result["error"]
    return result["alarms"]


def inputs_of(alarm):
    return alarm["witness"] and "; ".join(step["note"] for step in alarm["witness"]["steps"])
