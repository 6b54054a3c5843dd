"""Forms of payment. Each module owns one form: its spelling, value, payments, outcomes and head count.

To add a form, write a subclass of `payout.Payout` and list it here.
"""

from xlpension.model.forms.cash_refund import CashRefund
from xlpension.model.forms.certain_only import CertainOnly
from xlpension.model.forms.death_benefit import DeathBenefit
from xlpension.model.forms.joint import JointAndSurvivor
from xlpension.model.forms.life import LifeAnnuity
from xlpension.model.forms.lump_sum import LumpSum
from xlpension.model.forms.payout import Payout
from xlpension.model.forms.popup import PopUp
from xlpension.model.forms.spouse import SpousesCover

FORMS: tuple[type[Payout], ...] = (
    LifeAnnuity,
    LumpSum,
    JointAndSurvivor,
    PopUp,
    SpousesCover,
    CertainOnly,
    CashRefund,
    DeathBenefit,
)
