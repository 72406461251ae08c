from rbd.cli.app import main

main()
