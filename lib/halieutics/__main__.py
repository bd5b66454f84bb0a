"""The command's way in: ``halieutics``, or ``python -m halieutics``."""

import sys


def main() -> int:
    """Run the command. Its imports take a while, and may meet a Ctrl-C or a light install."""
    try:
        from halieutics_press.commands import cli

        return cli.main()
    except KeyboardInterrupt:
        print("halieutics: interrupted; the last good output is untouched", file=sys.stderr)
    except ModuleNotFoundError as error:
        print(
            f"halieutics: the command needs {error.name}, which notebooks and scripts do not. "
            "Install the wheel again, without --no-deps",
            file=sys.stderr,
        )
    return 1


if __name__ == "__main__":
    sys.exit(main())
