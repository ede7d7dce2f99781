from typing import Annotated

import pytest
from pydantic import Field, ValidationError

from copula_risk.spec import Number, Spec


class Bounded(Spec):
    assigned: Number = Field(0.7, ge=0.5, le=1)
    annotated: Annotated[Number, Field(ge=0.5)] = 0.7
    optional: Number | None = Field(None, ge=0.5)


@pytest.mark.parametrize("field", list(Bounded.model_fields))
@pytest.mark.parametrize("value", [-3, 1e19, float("nan"), "0.7", True])
def test_a_fields_own_bounds_hold_however_they_are_declared(field, value):
    assert getattr(Bounded(**{field: 1}), field) == 1
    with pytest.raises(ValidationError):
        Bounded(**{field: value})
