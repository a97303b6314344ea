"""The command line. Results go to stdout; progress, warnings and errors to stderr."""

import os
import sys
import warnings
from typing import Any

import click

from .check import check
from .demo import demo
from .export import export
from .fit import fit
from .info import info
from .orbit import orbit
from .plot import plot
from .predict import predict
from .reporting import INTERRUPTED, USER_ERROR, describe_error, warn
from .series import series
from .simulate import simulate
from .water import water


@click.group(
    commands=[demo, orbit, fit, check, predict, export, simulate, plot, info, series, water],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="geopursuit")
def commands() -> None:
    """Gravity fields from satellites, surveys and GRACE months. Start with: geopursuit demo"""


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    warn(str(message))


def main(arguments: list[str] | None = None) -> None:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            status = commands(arguments, prog_name="geopursuit", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = USER_ERROR
    except click.Abort:
        status = INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again on flushing.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 1
    except (ValueError, OSError, MemoryError) as error:
        click.echo(f"error: {describe_error(error)}", err=True)
        status = USER_ERROR
    sys.exit(status or 0)
