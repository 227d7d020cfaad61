from fillrate.cli import main

main()
