"""Consolidation of unsaturated soil: displacement, water and air, coupled, by finite elements."""

from ...method import Equation, Method, Output
from .examples import TRENCH
from .inputs import Ground
from .report import compute

PAPER = "Wone and Magnan (1999)"
ALONSO = f"Alonso, Gens and Josa (1990), which {PAPER} use without writing it out"

METHOD = Method(
    name="unsaturated-consolidation",
    title="Unsaturated consolidation",
    job="Embankments and dams",
    summary="Settlement, collapse on wetting, and the pressures of water and air through time, by finite elements.",
    inputs=Ground,
    outputs={
        "settlement": Output("Largest settlement at the end", "m", shown="mm", key=True),
        "final_settlement": Output("Largest settlement once steady", "m", shown="mm", key=True),
        "immediate_settlement": Output("Largest settlement before any drainage", "m", shown="mm"),
        "heave": Output("Largest heave at the end", "m", shown="mm"),
        "wall_displacement": Output("Outward movement of the wall at the end", "m", shown="mm", key=True),
        "final_wall_displacement": Output("Outward movement of the wall once steady", "m", shown="mm"),
        "immediate_wall_displacement": Output("Outward movement before any drainage", "m", shown="mm"),
        "share_of_final_movement": Output("Share of the final movement reached", shown="%", key=True),
        "greatest_movement": Output("Greatest movement at any time", "m", shown="mm"),
        "water_pressure_rise": Output("Greatest rise of water pressure", "kPa"),
        "peak_air_pressure": Output("Greatest air pressure", "kPa"),
        "lowest_saturation": Output("Lowest saturation at the end", shown="%"),
        "plastic_strain": Output("Largest plastic strain at the end", shown="%"),
        "outflow": Output("Flow into the shaft at the end", "m³/day"),
        "outflow_per_metre": Output("Flow into the trench from this side at the end", "m³/day/m"),
        "point_water_pressures": Output("Water pressure at each point at the end", "kPa"),
        "point_settlements": Output("Settlement of each point at the end", "m", shown="mm"),
        "water_balance_error": Output("Water not accounted for", shown="%"),
        "air_balance_error": Output("Air not accounted for", shown="%"),
    },
    compute=compute,
    equations=[
        Equation("Equilibrium", "div σ + F = 0", f"{PAPER}, section 3"),
        Equation(
            "Skeleton",
            "d(σ − pa) = D (dε − dεp − ds / 3Ks), with suction s = pa − pw",
            f"{PAPER}, section 3.2",
        ),
        Equation("Water", "∂(ρw n Sr)/∂t + div(ρw vw) = 0", f"{PAPER}, section 4"),
        Equation(
            "Air",
            "∂[ρa n (1 − Sr + H Sr)]/∂t + div[ρa (va + H vw)] = 0, with H = 0.02",
            f"{PAPER}, section 4.2",
        ),
        Equation(
            "Saturation", "Sr = Sr₀ − [as + bs (σv − pa)] [1 − exp(−cs s)], at most 1", f"{PAPER}, section 4"
        ),
        Equation(
            "Flow of water",
            "vw = −kw grad hw; kw = k₀ 10^(α (e − e₀)) [(Sr − Sru) / (1 − Sru)]³",
            f"{PAPER}, section 4.3, whose a is k₀ / 10^(α e₀)",
        ),
        Equation("Flow of air", "va = −ka grad ha; ka = b (γa / μa) [e (1 − Sr)]^c", f"{PAPER}, section 4.4"),
        Equation("Yield", "q² = M² (p + pt + k s) (p₀ − p)", ALONSO),
        Equation(
            "Loading and collapse",
            "p₀ / pr = (p₀* / pr)^[(λ(0) − κ) / (λ(s) − κ)]; λ(s) = λ(0) [(1 − r) exp(−β s) + r]",
            ALONSO,
        ),
        Equation("Hardening", "dp₀* / p₀* = (1 + e₀) dεvp / (λ(0) − κ)", ALONSO),
        Equation(
            "Plastic flow",
            "dεqp / dεvp = 2 χ q / [M² (2p + pt + k s − p₀)]; "
            "χ = 1, or if not associated M (M − 9)(M − 3) / [9 (6 − M)(1 − κ / λ(0))]",
            ALONSO,
        ),
    ],
    sources=[
        "M. Wone and J.-P. Magnan (1999), “Calcul en éléments finis des déformations des sols non saturés : "
        "équations et exemples”, Revue française de géotechnique 87. Our copy lacks its figures.",
        "Alonso, Gens and Josa (1990), “A constitutive model for partially saturated soils”, Géotechnique 40(3), "
        "as cited there. The Barcelona model is in its usual form, which was not checked against that paper.",
    ],
    scope=[
        "Level layers, small strains and one temperature. The load is flexible, the base is fixed and the sides are on "
        "rollers. A trench or shaft only drains the ground: digging it, and its support, are left out. Water that "
        "soaks in adds no weight. There is no creep, evaporation, or hysteresis between wetting and drying.",
        "This is no check of stability. Elastic soil never fails, and a run that stops in Barcelona soil is a sign "
        "of failure but no measure of it.",
        "As in the paper’s table, elasticity is linear in both models, and κ enters only the hardening. The original "
        "Barcelona model stiffens with stress, and also yields on drying, for which the paper gives no values. Today "
        "saturation is more often fitted by van Genuchten’s curve: fit as and cs over the suctions that you expect.",
        "The paper does not give its flow rule. Flow is associated unless you choose the original’s, which we use for "
        "the paper’s tube. Saturation does not depend on the void ratio, so a soil whose pores collapse faster than "
        "wetting fills them has no stable solution, and the run stops.",
        "Assumed where the paper is silent: the saturation law takes the net vertical stress, positive in compression, "
        "and only while there is suction. Saturated soil follows effective stress, and so does Barcelona soil "
        "whenever it has no suction. Air is an ideal gas of viscosity 1.8·10⁻⁵ Pa·s, which meets the table’s "
        "compressibility if that is a change of density in t/m³ per kPa. Above a saturation of about 95 % it is "
        "held in bubbles and hardly flows. Water has a bulk modulus of 2.2 GPa. As in the paper, air is at zero "
        "pressure all down an open face, so its own weight keeps a slight flow going.",
        "The paper first runs to equilibrium under the soil’s weight. Here the initial stress is set directly, from "
        "the weight and K₀. Elements have eight nodes for displacement and four for the pressures. Steps are "
        "implicit: of second order for water, and of first for air. Double the elements and steps to test a result.",
        "In both of the paper’s examples we take the table’s “saturated permeability” as the constant a of its law, "
        "so that k₀ = a × 10^(α e₀). Read as k₀ itself, it leaves the trench far from the steady flow that the paper "
        "reports at 31 days. The suction modulus, printed per kPa, is taken in kPa.",
        "The paper’s trench is the worked example, mirrored. We assume a depth of 5 m, since its lowest contour of "
        "head is 5.5 m, and a saturation of 0.8 at zero suction, which it does not give. Its water is everywhere "
        "at a higher pressure than its air, so its laws are carried on into negative suction.",
        "For the paper’s tube, λ = 0.014 is below κ and β = 16,400 per kPa is not credible: we assume 0.14, and "
        "16.4 per MPa. It gives no initial suction: we assume 20 kPa. Its vertical stress of 200 kPa would lie "
        "outside its yield surface: we assume 50 kPa all round, and no weight. The wall then moves 73 mm, and "
        "about half that from 200 kPa all round. The paper’s text gives no movement to compare. The manual’s page "
        "on analyses runs it.",
    ],
    example=TRENCH,
    example_note="Wone and Magnan’s second example: a 10 m square of elastic soil drains to an empty trench for 31 "
    "days. The scope says what we assume, for this and for their first, a thick tube of Barcelona soil.",
    structures=("embankment", "footing", "excavation", "shaft", "road"),
    is_heavy=True,
)
