"""What a program can be written against, as plain data: flags, settings and Python names."""

import argparse
import inspect
from contextlib import suppress
from unittest import mock

import copula_risk
from copula_risk_service.cli import main
from copula_risk_service.core.settings import Settings


def flags():
    """By command, each flag or positional argument."""
    with (
        mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse,
        suppress(Exception),
    ):
        parse.side_effect = RuntimeError
        main([])
    parser = parse.call_args.args[0]
    (commands,) = (action.choices for action in parser._actions if isinstance(action.choices, dict))
    return {name: _arguments(each) for name, each in {"": parser, **commands}.items()}


def _arguments(parser):
    return {
        name: {
            "required": action.required,
            "takes_a_value": action.nargs != 0,
            "choices": None if action.choices is None else list(action.choices),
        }
        for action in parser._actions
        for name in action.option_strings or [action.dest]
    }


def settings():
    return {name: {"required": field.is_required()} for name, field in Settings.model_fields.items()}


def python_names():
    """Each public name and each public attribute of a class, with its parameters if it is a function."""
    found = {}
    for name in copula_risk.__all__:
        found[name] = _parameters(value := getattr(copula_risk, name))
        for attribute in dir(value) if inspect.isclass(value) else ():
            if not attribute.startswith("_") and not hasattr(Exception, attribute):
                found[f"{name}.{attribute}"] = _parameters(getattr(value, attribute))
    return found


def _parameters(value):
    if not (inspect.isfunction(value) or inspect.ismethod(value)):
        return {}
    return {
        each.name: {
            "place": None if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else place,
            "required": each.default is each.empty
            and each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL),
        }
        for place, each in enumerate(inspect.signature(value).parameters.values())
    }


def surface():
    return {"flags": flags(), "settings": settings(), "python": python_names()}
