from desktopapp.cli.main import main

main()
