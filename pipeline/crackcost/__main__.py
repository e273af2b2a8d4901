"""The program's entry."""

import sys

_INTERRUPTED = 130


def main() -> None:
    # Imported here, so that Ctrl-C while it loads gives no traceback either.
    try:
        from crackcost import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


if __name__ == "__main__":
    main()
