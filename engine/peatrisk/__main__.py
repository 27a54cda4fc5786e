from peatrisk.cli import main

main()
