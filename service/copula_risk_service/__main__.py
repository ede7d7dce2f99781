import sys

from copula_risk_service.cli import main

sys.exit(main())
