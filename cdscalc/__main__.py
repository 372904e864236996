from cdscalc.cli.app import main

main()
