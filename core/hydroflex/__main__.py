from hydroflex.cli import main

main()
