"""`python -m ddms` is `ddms`."""

from ddms.commands.cli import main

if __name__ == "__main__":
    main()
