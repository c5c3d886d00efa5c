"""`python build_fmu.py CASE -o X.fmu` is `hydroflex build CASE -o X.fmu`."""

import sys

if __name__ == "__main__":
    try:
        from hydroflex.cli import main
    except ModuleNotFoundError as error:
        sys.exit(f"Error: {error.name} is not installed. In this script's folder, run: pip install .")
    main(["build", *sys.argv[1:]])
