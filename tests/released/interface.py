"""What programs can rely on, as a flat set of statements. A release's list is this module's output at that release."""

import dataclasses
import importlib
import inspect
import pkgutil

import pydantic
import typer.main

import crackcost
import crackcost.models
from crackcost.cli import app
from crackcost.inputs.tables.schema import CHOICE_CODES, TABLE_NAMES, TABLES
from crackcost.settings import make_settings

PUBLIC_MODULES = [
    *(f"crackcost.models.{module.name}" for module in pkgutil.iter_modules(crackcost.models.__path__)),
    *(f"crackcost.{name}" for name in ("budget", "settings", "errors", "results")),
    "crackcost.inputs.records",
    "crackcost.dynamics.shear_building",
]


def command_line():
    group = typer.main.get_command(app)
    for name, command in {"crackcost": group, **group.commands}.items():
        for parameter in command.params:
            for spelling in parameter.opts:
                yield f"command {name} takes {spelling}"
                if parameter.required:
                    yield f"command {name} requires {spelling}"


def inputs():
    yield from (f"table {table} may be called {name}" for name, table in TABLE_NAMES.items())
    for table, columns in TABLES.items():
        for column in columns.values():
            yield f"input {table}.{column.name} is {column.type}"
            yield from (f"input {table}.{column.name} may be called {name}" for name in column.also)
            if column.required:
                yield f"table {table} requires {column.name}"
    yield from (f"choice {group} takes {word}" for group, words in CHOICE_CODES.items() for word in words)
    yield from (f"setting {section}.{key}" for section, keys in make_settings({}).model_dump().items() for key in keys)


def arguments(name, function):
    yield f"python {name}"
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        by_place = f" in place {place}" if parameter.kind == parameter.POSITIONAL_OR_KEYWORD else ""
        yield f"python {name} takes {parameter.name}{by_place}"
        if parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD:
            yield f"python {name} requires {parameter.name}"


def describe(name, thing):
    if inspect.isclass(thing):
        yield f"python {name}"
        if issubclass(thing, pydantic.BaseModel):
            yield from (f"python {name} takes {field}" for field in thing.model_fields)
            yield from (f"python {name} requires {key}" for key, f in thing.model_fields.items() if f.is_required())
        elif "__init__" in vars(thing) or hasattr(thing, "_fields") or dataclasses.is_dataclass(thing):
            yield from arguments(name, thing)
        for attribute in vars(thing):
            if not attribute.startswith(("_", "model_")):
                yield f"python {name}.{attribute}"
                if inspect.isroutine(method := getattr(thing, attribute)) and callable(method):
                    yield from arguments(f"{name}.{attribute}", method)
    elif inspect.isfunction(inspect.unwrap(thing)):
        yield from arguments(name, thing)
    else:
        yield f"python {name}"


def python():
    for name in crackcost.__all__:
        yield from describe(f"crackcost.{name}", getattr(crackcost, name))
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for name, thing in vars(module).items():
            is_own = getattr(thing, "__module__", None) == module.__name__ or name.isupper()
            if is_own and not name.startswith("_") and name != "TYPE_CHECKING":
                yield from describe(f"{module.__name__}.{name}", thing)


def statements():
    return sorted({*command_line(), *inputs(), *python()})


if __name__ == "__main__":
    print(*statements(), sep="\n")
