from projection_engine.cli import main

raise SystemExit(main())
