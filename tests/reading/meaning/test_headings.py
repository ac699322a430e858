import pytest

from proctorlab.reading.meaning.vocabulary import LANGUAGES, MEANINGS
from proctorlab.reading.worksheet.fields import WORKSHEET

HEADINGS = {
    "water": (
        "w (%)|W%|MC|M.C. (%)|Moisture|moisture_content_pct|Water cont.|Humedad (%)|Wassergehalt w"
        "|Teneur en eau (%)|Teor de umidade|Contenido de agua|Feuchte [%]|Avg. moisture content, "
        "%|waterContent"
    ),
    "dry_density": (
        "ρd|γd (kN/m³)|DD|Dry Unit Wt. (pcf)|dry_density_Mg_m3|Trockendichte|Densidad seca"
        "|Peso específico aparente seco|Masse volumique sèche|Dry (pcf)|DryDensity|Unit dry "
        "weight|rho_d"
    ),
    "bulk_density": (
        "Wet density|Bulk unit weight|Moist unit weight, γ|Feuchtdichte|Densidad húmeda|ρ (g/cm3)"
        "|Massa específica úmida|Densité humide|Total unit weight"
    ),
    "mould_and_soil": (
        "Wt. of mold + wet soil|Mass of mould, base and compacted specimen (m2)|Molde + suelo (g)"
        "|Peso do cilindro + solo úmido|Masse moule + sol|Feuchte Probe + Zylinder|mold_plus_soil_g"
    ),
    "mould_mass": (
        "Wt of mold (lb)|Empty mould|Mass of mould + base (m1)|Peso del molde|Mould without soil"
    ),
    "wet_mass": (
        "Mass of wet soil|Weight of soil in mould (W2-W1)|Peso suelo húmedo|Wt. of compacted soil"
    ),
    "tin_wet": (
        "Can + wet soil|Wet + tare (g)|Peso tara + suelo húmedo|Feuchte Probe + Behaelter|cont. + "
        "moist soil"
    ),
    "tin_dry": (
        "Mass of container and oven-dried soil|Cápsula + solo seco|Tare + sol sec|Tin + soil after "
        "drying"
    ),
    "tin": "Mass of tin|Tare (g)|Empty can|Behältermasse|Tin 2 mass",
    "mould_volume": "Volume of mold|V (cm³)|Vol. del molde|Mould (cc)",
    "gs": (
        "Gs|Specific gravity|Particle density (Mg/m3)|Korndichte|Sp. Gr.|Peso específico de los "
        "sólidos"
    ),
    "reported_mdd": "MDD|Max. dry density|Densidad seca máxima|γd max",
    "reported_omc": "OMC|Optimum moisture content|Humedad óptima|w opt",
    "sample": "Sample|Sample ID|Muestra|Test no.|Probe Nr.",
    "specimen": "Trial No.|Point|Specimen|Determination no.|Sl. No.",
    "ignore": (
        "Water added (%)|Assumed water content|ZAV dry density|Can No.|Corrected dry density|Void "
        "ratio"
        "|Unit weight of water|Natural moisture content|Degree of saturation|Mould no."
    ),
}


@pytest.mark.parametrize(
    ("heading", "field"),
    [(heading, field) for field, all_ in HEADINGS.items() for heading in all_.split("|")],
)
def test_meaning(heading, field):
    assert WORKSHEET.match(heading).field.name == field


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Dry density, lb/ft³", "pcf"),
        ("dry_density_kN_m3", "kN/m³"),
        ("Dry density (kg/mÂ³)", "kg/m³"),
        ("Trockendichte in g/cm3", "g/cm³"),
        ("Mould + soil, N", "N"),
        ("Mould mass (m1) g", "g"),
        ("Mass of soil in mould", None),
        ("Volume (m3)", "m³"),
        ("Dry density / Mg m-3", "Mg/m³"),
    ],
)
def test_unit(heading, unit):
    found = WORKSHEET.match(heading).unit
    assert (found and found.symbol) == unit


def test_no_word_has_two_meanings_across_the_languages():
    clashes = [
        (language.__name__, word, meaning, MEANINGS[word])
        for language in LANGUAGES
        for meaning, words in language.WORDS.items()
        for word in words.split()
        if MEANINGS[word] != meaning
    ]
    assert clashes == []
