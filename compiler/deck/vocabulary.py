"""What we know of Eclipse's keywords. Any other goes to Flow as it stands."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


SECTIONS = ("RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE")
TIME_STEPS = _words("TSTEP DATES")
OPERATORS = _words("EQUALS COPY MULTIPLY ADD")

# Their records give way to the study's controls, for the wells that it names.
CONTROLS = _words("""
    WCONPROD WCONHIST WCONINJE WCONINJH WELTARG WELCNTL WTMULT WTADD WELOPEN WTEST WCYCLE
""")
# These give a well connections whose cells only Flow knows.
TRAJECTORIES = _words("COMPTRAJ COMPDATL COMPDATM")
# These still apply on Flow, where they can overrule the study's controls.
OVERRULING = _words("GCONPROD GCONINJE GCONSALE WECON WECONINJ GECON CECON ACTIONX LIFTOPT")
# What an injector's stream carries. Flow accepts these only once it knows the well's fluid.
ADDITIVES = _words("WSOLVENT WPOLYMER WFOAM WSALT WTRACER WTEMP WINJTEMP WMICP")

# These size arrays, name things, choose output, tune a solver or state a temperature that no table
# reads: they change no answer.
HARMLESS = _words("""
    TITLE ECHO NOECHO MESSAGES MESSAGE NOWARN WARN DEBUG EXTRAPMS NOINSPEC NORSSPEC MONITOR NOMONITO
    TABDIMS EQLDIMS REGDIMS WELLDIMS VFPPDIMS VFPIDIMS AQUDIMS FAULTDIM SMRYDIMS UDQDIMS UDADIMS
    ACTDIMS WSEGDIMS NSTACK NUPCOL MEMORY CPR IMPLICIT IMPES BLACKOIL GRIDOPTS NOSIM UNIFIN UNIFOUT
    FMTIN FMTOUT MULTIN MULTOUT INIT GRIDFILE NOGGF MAPAXES MAPUNITS NEWTRAN FILLEPS GRUPTREE WLIST
    COMPLUMP COMPORD SAVE OUTSOL TUNING TUNINGDP NEXTSTEP PIMTDIMS MSGFILE FLUXNUM MULTNUM OPERNUM
    WRFT WRFTPLT GDORIENT INSPEC RSSPEC UNIFSAVE UNIFOUTS MULTOUTS NOWARNEP MESSOPTS MESSSRVC
    FORMFEED PARALLEL LICENSES BIGMODEL FULLIMP NOCASC NRSOUT EPSDEBUG EPSDBGS WELDEBUG SUMTHIN
    UDQPARAM UDTDIMS TRACERS TRACER WTRACER DATUM DATUMR DATUMRX ZIPPY2 ZIPP2OFF TUNINGL TUNINGS
    WSEGITER CART RTEMP RTEMPA RTEMPVD TEMPVD PETOPTS COORDSYS ACTPARAM MINNPCOL RUNSUM
""")

# The items that are words of the format, such as OPEN, and not names that the user chose.
OPTION_ITEMS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(OPERATORS, (0, 1)),
    **dict.fromkeys(("DATES", "WELOPEN", "WELTARG"), (1,)),
    **dict.fromkeys(("WCONPROD", "WCONHIST", "WCONINJH"), (1, 2)),
    "WCONINJE": (1, 2, 3),
    "WELSPECS": (5, 7, 8, 9),
    "COMPDAT": (5, 12),
}
# Keywords that name a file. The last two name a binary one.
FILES = _words("INCLUDE GDFILE IMPORT")

CELL_SIZES = _words("DX DY DZ TOPS")
SPACINGS = _words("DXV DYV DZV")
# Any section may give these, and any other FIPxxx.
_LABELS = _words("FIPNUM FLUXNUM MULTNUM OPERNUM")
FACE_MULTIPLIERS = _words("MULTX MULTY MULTZ MULTX- MULTY- MULTZ-")
GRID_ARRAYS = (
    CELL_SIZES
    | _LABELS
    | _words("PERMX PERMY PERMZ PORO NTG ACTNUM MINPVV MULTPV")
    | FACE_MULTIPLIERS
)
EDITED_CELLS = _LABELS | _words("PORV MULTPV")
EDITED_FACES = _words("TRANX TRANY TRANZ")
REGION_ARRAYS = _LABELS | _words("SATNUM PVTNUM EQLNUM ROCKNUM IMBNUM")
END_POINTS = _words("SWL SWCR SWU SGL SGCR SGU SOWCR SOGCR KRW KRO KRG PCW PCG")
# Those of imbibition count only under hysteresis.
PROPS_ARRAYS = END_POINTS | {f"I{name}" for name in END_POINTS} | {"SWATINIT"}
STATE_ARRAYS = _words("PRESSURE SWAT SGAS RS RV")
EDITS = OPERATORS | _words("""
    BOX ENDBOX MINVALUE MAXVALUE OPERATE OPERATER EQUALREG COPYREG MULTIREG ADDREG
""")
_JOINS = _words("NNC MULTFLT MULTREGT MULTREGP")
_AQUIFERS = _words("AQUCT AQUFETP AQUANCON")

# What is read for the built-in simulator, by section.
MODELLED = {
    "RUNSPEC": _words("""
        DIMENS OIL WATER GAS DISGAS VAPOIL FIELD METRIC START EQLOPTS ENDSCALE SATOPTS NUMRES NONNC
    """),
    "GRID": GRID_ARRAYS
    | SPACINGS
    | EDITS
    | _JOINS
    | _AQUIFERS
    | _words("""
        COORD ZCORN GDFILE SPECGRID GRIDUNIT MINPV MINPORV PINCH FAULTS OLDTRAN
    """),
    "EDIT": EDITED_CELLS | FACE_MULTIPLIERS | EDITED_FACES | EDITS | _JOINS | {"EDITNNC"},
    "PROPS": PROPS_ARRAYS
    | EDITS
    | _words("""
        PVTO PVDO PVCDO PVDG PVTG PVTW ROCK ROCKOPTS DENSITY GRAVITY SWOF SGOF SLGOF SWFN SGFN SOF2
        SOF3 STONE STONE1 STONE2 STONE1EX SCALECRS EHYSTR AQUTAB AQUCT
    """),
    "REGIONS": REGION_ARRAYS | EDITS,
    "SOLUTION": STATE_ARRAYS | EDITS | _AQUIFERS | _words("EQUIL RSVD PBVD RVVD PDVD THPRES"),
    "SCHEDULE": CONTROLS | TIME_STEPS | _words("WELSPECS COMPDAT WPIMULT WEFAC WHISTCTL UDQ DRSDT"),
}
KNOWN = frozenset(SECTIONS).union(HARMLESS, FILES, _words("END ENDINC ENDSKIP"), *MODELLED.values())
# Unless they have a `shape_of`, their data holds no word.
NUMERIC = KNOWN - _words(
    "START SPECGRID COORDSYS PINCH MESSAGE AQUANCON EHYSTR MULTREGT MULTREGP DRSDT SAVE"
)


def is_harmless(name: str) -> bool:
    """FIPxxx are regions to report on; TVDPxxx and TBLKxxx place passive tracers."""
    return name in HARMLESS or name.startswith(("RPT", "FIP", "TVDP", "TBLK"))


def is_region(name: str) -> bool:
    """Whether it is an array of region numbers."""
    return name in REGION_ARRAYS or (name.startswith("FIP") and name not in ("FIPOWG", "FIPSEP"))
