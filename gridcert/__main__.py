from gridcert.cli.main import main

raise SystemExit(main())
