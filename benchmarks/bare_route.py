"""The peer of a limit check: a FastAPI route that does the arithmetic alone. It stores and logs nothing."""

import sys

import numpy as np
import uvicorn
from fastapi import FastAPI
from pydantic import BaseModel

PATHS, CONFIDENCE, LIMIT = 65_536, 0.99, 1e9


class Trade(BaseModel):
    asset: str
    value: float


class Check(BaseModel):
    trades: list[Trade]


def create_app(names: list[str]) -> FastAPI:
    moves = 0.02 * np.random.default_rng(0).standard_normal((len(names), PATHS), np.float32)
    row_of, held = {name: row for row, name in enumerate(names)}, 1e4 * moves.sum(axis=0)
    beyond, app = int(PATHS * (1 - CONFIDENCE)), FastAPI()

    @app.post("/check")
    async def check(body: Check) -> dict[str, float | str]:
        pnl = held
        for trade in body.trades:
            pnl = pnl + trade.value * moves[row_of[trade.asset]]
        worst = np.partition(pnl, beyond)[: beyond + 1]
        var, es = -float(worst[beyond]), -float(worst[:beyond].mean())
        return {"decision": "accept" if max(var, es) <= LIMIT else "reject", "var": var, "es": es}

    return app


if __name__ == "__main__":
    uvicorn.run(create_app(sys.argv[2:]), host="127.0.0.1", port=int(sys.argv[1]), log_level="error")
