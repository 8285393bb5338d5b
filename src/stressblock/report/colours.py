"""The colours that figures, zoomable plots and test reports share."""

from stressblock.timeline.spans import Phase, State

# Okabe and Ito's, which people with any colour vision tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
PHASE_SHADES = dict(
    zip(
        (phase.name.lower() for phase in Phase),
        ("#ECECEC", "#F3E9B8", "#D5E9F6", "#D3EEDD", "#E6DAF0", "#FBDDB9", "#E8837A", "#CFCFCF"),
        strict=True,
    )
)
STATE_SHADES = {
    State.HANDLED.name.lower(): "#F7F06D",
    State.OFF.name.lower(): "#DDD6C8",
    State.LOST.name.lower(): "#F8CDDB",
}
SHADES = (*PHASE_SHADES.values(), *STATE_SHADES.values())
