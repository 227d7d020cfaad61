#!/usr/bin/env python
from fillrate.cli import main

if __name__ == "__main__":
    main()
