"""What the caller wants explained."""

from collections.abc import Sequence

from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis.grouping import check_tags
from copula_risk.errors import InputError
from copula_risk.portfolio.instruments.base import Position
from copula_risk.spec import Flag, Integer, Name, Spec

DEFAULT_WORST_SCENARIOS = 10


class ExplainSpec(Spec):
    """An empty object asks for all that the method can give."""

    positions: Flag | None = Field(
        None, description="Figures for each position; if absent, given where the method has them."
    )
    factors: Flag | None = Field(
        None,
        description="Components by risk factor and by class; if absent, given where the method has them.",
    )
    tags: tuple[Name, ...] = Field(
        (), max_length=capacity.MAX_TAGS, description="Tags to total by, such as `desk`."
    )
    components_only: Flag = Field(
        False, description="Leave out the stand-alone and incremental figures, which cost the most."
    )
    histogram_bins: Integer = Field(
        50, ge=0, le=capacity.MAX_HISTOGRAM_BINS, description="Of the P&L histogram; 0 for none."
    )
    worst_scenarios: Integer | None = Field(
        None,
        ge=0,
        le=capacity.MAX_WORST_SCENARIOS,
        description=f"How many to list; if absent, {DEFAULT_WORST_SCENARIOS} where the method has scenarios.",
    )

    def check(self, positions: Sequence[Position], levels: int) -> None:
        check_tags(self.tags, positions, "/explain/tags")
        if (rows := self.parts(positions) * levels) > capacity.MAX_CONTRIBUTIONS:
            message = (
                f"Positions and tag values × confidence levels is {rows:,}; the limit is "
                f"{capacity.MAX_CONTRIBUTIONS:,}. Ask for fewer levels or tags, or set 'positions' to false."
            )
            raise InputError("limit_exceeded", message, "/explain")

    def check_work(self, positions: Sequence[Position], outcomes: int) -> None:
        parts = 0 if self.components_only else self.parts(positions)
        if parts * outcomes > capacity.MAX_STAND_ALONE_CELLS:
            message = (
                f"Stand-alone and incremental figures for {parts:,} positions and tag values allow at most "
                f"{capacity.MAX_STAND_ALONE_CELLS // parts:,} paths. Ask for fewer, or set 'components_only'."
            )
            raise InputError("limit_exceeded", message, "/explain/components_only")

    def parts(self, positions: Sequence[Position]) -> int:
        values = sum(len({position.tags.get(tag) for position in positions}) for tag in set(self.tags))
        return values + (0 if self.positions is False else len(positions))
