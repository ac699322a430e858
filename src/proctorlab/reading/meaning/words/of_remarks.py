"""The words of remarks, in lower case and with no accents. A word covers its endings.

No list of faults is complete, so the list that matters is of the words that cannot tell of one.
Words that turn a meaning (not, only, too, other, new, still, check) are left out on purpose.
"""

EVERYDAY: dict[str, str] = {
    "joining": """
        a an the and or of in on at to by for from with within per as is are was were be been being
        has have had this that these those it its we our us their they he she his her all both each
        every any also then there here now again about approx approximately around near nearby next
        adjacent adj beside between along across behind under beneath below above over into onto
        through throughout up down out off inside towards toward via during before after prior
        following while when until since upon same similar usual typical typ regular routine normal
        general will see ref refer re etc ditto do idem nil none na one two three four five six
        seven eight nine ten first second third fourth fifth sixth last final half part portion
        section set number nos sl sr id made make done take taken took use used using give given
        gave get go going left put complete completion start began begin begun finish end continue
        cont contd continuous ongoing progress provide perform conduct carry carried observe note
        comment remark record log enter select selected pick picked locate located shown show found
        seen nothing afterwards beforehand already just who which where what him them me my you your
        beyond past opposite opp alongside amid underside atop topmost halfway midway twice several
        few various multiple whole entire overall total remainder remaining existing proposed future
        previous additional extra more most due aware reference determine follow followed stop
        stopped walk walked watch watching bring brought come came keep kept list listed
        include including cover covering supply supplied deliver delivered handed turn run running
        big little old main short tall straight round open opened close closed twin initial please
        thank spare separate standard common special specific type kind item position duty el la los
        las de del en con por para y da dos das com e le les du des et au sur und der die im am
    """,
    "approval": """
        ok okay pass passing good fine well satisfactory satisfy sat accept acceptable acceptance
        approve approval meet met comply complies compliant compliance conform conformance achieve
        attain exceed adequate firm stable unyielding tight solid hard dense uniform consistent even
        level smooth clean clear ready proceed permit permitted release verified confirmed checked
        valid current excellent great look appear appearance visual visually cumple liberado
        aprobado aprovado conforme bestanden gut bon bien bom nice neat sound perfect correct
        properly proper successful successfully happy satisfied confirm confirms verify verification
        validated cleared signoff endorse certify certified suitable complying inspected evenly
        uniformly thoroughly fully stiff sturdy ja si sim oui correcto
    """,
    "time": """
        am pm today yesterday tomorrow tonight morning noon afternoon evening night overnight day
        daily week weekly weekend month hour hr min minute sec early late later earlier lunch break
        shift time visit arrive arrival depart departure leave wait standby schedule monday tuesday
        wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sun january
        february march april may june july august september october november december jan feb mar
        apr jun jul aug sep sept oct nov dec midday midnight dawn dusk sunrise sunset oclock holiday
        overtime callout delay delayed notice year annual monthly hourly date dated period duration
        session trip return returned resume resumed season winter summer autumn manana tarde
    """,
    "weather": """
        weather sunny sunshine cloud cloudy overcast partly mostly fair bright mild warm hot cool
        cold chilly wind windy breeze breezy calm gust gusty humid fog foggy mist misty haze hazy
        rain rainy shower drizzle light forecast expected sky temp temperature dry dusty soleado
        nublado despejado blue muggy sultry scorcher scorching crisp pleasant moderate strong gentle
        slight scattered intermittent clearing shade shady shaded dull gloomy dew rainfall
        precipitation thunder humidity conditions celsius fahrenheit sol calor frio vento viento
    """,
    "people": """
        contractor subcontractor sub gc client owner developer builder architect engineer eng
        resident consultant inspector inspection inspect foreman supervisor superintendent super
        supt manager agent surveyor technician tech operator op driver crew gang team staff rep
        representative clerk council city county state agency authority dot trainee geologist
        labourer laborer plumber mr mrs ms qa qc lab laboratory office notify notified inform advise
        tell told call phone email text verbal verbally discuss witness present presence attend
        joint request ask agree sign signature initial copy send sent submit receive report reviewed
        direct instruct instruction meeting ganger chargehand leadman boss chief lead leader head
        senior junior assistant asst deputy coordinator officer official employer principal
        landowner neighbor neighbour tenant visitor vendor supplier trucker hauler paver electrician
        carpenter mason pipelayer spotter flagger banksman helper worker personnel person men
        geotech geotechnical civil designer planner auditor audit department dept district
        municipality township borough utility company firm attendance countersign acknowledge
        contact contacted message voicemail spoke speak talk radio relay communicate forward share
        shared accompany escorted observer oversee instructed update
    """,
    "paper": """
        rfi itp wir drawing drg dwg plan sketch map sheet page form file photo photograph picture
        pic image attach attachment order ticket job project contract item clause diary notebook
        book tablet app gps survey coordinate coord pace tape measure mark marker paint flag peg
        stake lath pin nail benchmark bm tbm datum stringline dumpy laser random frequency mileage
        induction toolbox talk safety ppe escort access gate traffic control closure astm aashto bs
        en iso method procedure pt docket checklist po register upload portal markup package invoice
        timesheet slip logbook database system spreadsheet worksheet document documentation folder
        print printed scan scanned label tag tagged table chart detail schedule revision rev version
        appendix letter memo transmittal submittal permit license licence certificate cert reference
        serial code video camera spray tie tied rover gnss rtk staff total theodolite handheld
        latitude longitude lat northing easting waypoint grid design layout setout staked hub
        barrier sign signage worn vest hat boot vehicle van ute pickup secure secured transport
        parked travel
    """,
    "place": """
        north south east west northern southern eastern western ne nw se sw northeast northwest
        southeast southwest northbound southbound eastbound westbound nb sb eb wb right lt rt lhs
        rhs cl centre center centreline centerline middle mid median edge side corner front rear
        back top bottom upper lower inner outer interior exterior perimeter upstream downstream
        uphill downhill nearside offside face toe crest heel area zone location loc spot point
        position site onsite field gridline line row station sta stn chainage ch offset elevation
        elev rl height grade fg fsg ffl fsl ff sg ogl ngl subgrade formation surface ground lift
        layer loose thickness thick phase stage lot plot block unit parcel tract cell bay panel wing
        floor quadrant quarter boundary property frontage backyard sideyard yard easement alignment
        reach segment stretch strip span leg branch nose tip tail apex midpoint interface transition
        vicinity region sector precinct subdivision estate village town campus facility airport port
        harbour harbor mine farm paddock land hill valley creek river stream lake tree oak hedge
        woods wood bush grass nature reserve upslope downslope upgrade upchainage inboard outboard
        landside waterside riverside airside topside horizontal vertical longitudinal transverse
        parallel diagonal storey story tier course underlying finished natural norte este oeste capa
        camada couche lado eje lote zona tramo pista
    """,
    "measures": """
        ft feet foot inch inches mm cm metre meter km yard yd mile wide width long length square sq
        cubic cy depth deep deg degree pcf kg kn lb lbs thk dia diameter ht approx size height
        thickness percent pct psf psi kpa mpa sy sf lf acre ha hectare sqm cum litre liter gallon
        gal gram hrs mins
    """,
    "works": """
        building bldg house home garage carport porch patio pool shed school church hospital
        warehouse store shop plant tower slab pad footing ftg foundation fdn column col pier pile
        piling cap beam wall retaining mse abutment abut approach bridge culvert box headwall
        wingwall apron basement crawlspace elevator stair step ramp dock loading dumpster bin
        entrance entry exit drive driveway aisle parking car park road roadway rd street st avenue
        ave lane ln boulevard blvd court ct way highway hwy route alley cul sac roundabout
        intersection junction crossing spur link loop bypass carriageway shoulder verge widening
        taper arm island curb kerb gutter sidewalk footpath footway path walkway trail cycleway
        pavement paving pave asphalt concrete taxiway runway hangar rail railway track siding
        platform toll plaza bus truck fire ada minor major service haul trench pit excavation pipe
        pipeline sewer sanitary san storm stormwater foul drain drainage ditch swale channel canal
        inlet outlet outfall manhole mh catch basin cb chamber vault valve hydrant riser lateral
        sleeve duct conduit cable bank utilities gas electric electrical elec power telecom
        irrigation waterline watermain crown haunch springline invert surround embankment emb berm
        bund levee dike dyke dam spillway key keyway shell slope batter bench terrace pond lagoon
        reservoir detention retention attenuation tank substation transformer turbine crane
        hardstanding hardstand mat laydown compound trailer fence landscape landscaping lawn garden
        playground tennis pole structure structural reinforced geogrid geotextile fabric formwork
        earthen earthwork earth fill backfill cut deck plinth underpass overpass flyover viaduct
        tunnel subway noise infill refill guardrail guiderail handrail parapet gatehouse clubhouse
        pumphouse townhouse townhome apartment apt condo duplex villa dwelling residence hotel motel
        clinic gym library mall retail factory barn silo stadium pitch oval arena annex extension
        addition lobby room kitchen hall corridor canopy veranda verandah alfresco courtyard balcony
        stoop landing pedestal pilaster stem stemwall footer raft pilecap caisson shaft sump cistern
        septic grease interceptor trap separator soakaway soakage gully grate cleanout tee bend
        elbow coupling thrust casing bore boring trenching subdrain underdrain french outflow inflow
        overflow weir sluice flume levy cofferdam cutoff blanket buttress revetment riprap gabion
        sheetpile anchor strap liner membrane vapor vapour insulation rebar reinforcement mesh
        blinding screed prime tack coat sealcoat chipseal bitumen bituminous hma tarmac macadam
        brick masonry curbing kerbing flatwork crosswalk crossover turnaround turnout turning layby
        hammerhead interchange expressway freeway motorway arterial collector parkway pkwy crescent
        circle cir place dr lighting signal mast antenna pylon solar inverter generator compressor
        hvac wash fuel bollard enclosure kiosk shelter booth weighbridge container storage stand
        stockyard landfill leachate aqueduct pipework forcemain rising wastewater potable sewerage
        fibre fiber comms communication cabling ducting subsoil cutting filling grading landscaped
        seeding sod turf planter relleno terraplen aterro remblai zanja
    """,
    "plant": """
        roller roll rolled rolling rerolled rerolling sheepsfoot sheepfoot padfoot drum vibratory
        vibrating vibro vibe static pneumatic tyred tired rubber steel wheel tandem single double
        compactor plate wacker whacker rammer tamper tamp jumping jack hoe pack hand excavator
        backhoe trackhoe digger dozer bulldozer grader scraper loader skid steer tractor tanker
        bowser cart dump dumper tipper lorry ton tonne equipment machine cat caterpillar bomag hamm
        dynapac sakai ammann volvo komatsu deere jcb bobcat rammax deploy work working remote
        upright baby mini moxy moxie articulated adt hauling loaded empty sweeper forklift
        telehandler dolly shovel rake spade wheelbarrow bucket blade ripper disc disk harrow tiller
        rotovator mixer stabilizer reclaimer ride walkbehind pedestrian reversible vibrator
        vibration amplitude heavy heavier medium lightweight tyre tire tamping impact sprinkler hose
        wagon case hitachi kubota kobelco doosan hyundai ingersoll rand wirtgen weber mikasa
        multiquip rodillo rolo compactador
    """,
    "work": """
        placed placement spread tipping compact compacted recompacted reworked water watered wetted
        moistened condition conditioned add added dried aerated disked disced scarified ripped trim
        trimmed shape bladed stripped proof proofroll pour dig lay laid install build built
        construct construction prepare prep reinstate plug plugged seal pull dust suppression bag
        moved dug sprinkle sprayed wetting moisten watering processed process tyned tined plowed
        ploughed turned windrow push pushed carted hauled dumped load unload levelled leveled
        flatten smoothed sealed raked tidy cleaned swept grubbed benching keyed stepped erect
        assemble formed poured cure cured finishing commence commenced underway activity operation
        task mobilize mobilise demobilize setup compactado
    """,
    "testing": """
        nuclear nuke ndg troxler humboldt instrotek cpn serial sn transmission dt backscatter mode
        standard std standardized standardised calibrated replacement srm pouring cylinder large
        small tube balloon oven speedy microwave bentonite situ wet bulk relative percent optimum
        opt omc maximum max minimum slightly air void voids ratio content rotate average avg mean
        filled backfilled dry bottle container can pan dish tare seated seat leveled flat scraper
        guide drill drilled driven drive hammer extract extracted obtain obtained collect collected
        retain retained weighed measured computed calculated rounded performed inplace insitu field
        lab confirmatory routine repeatable meter densometer densitometer
    """,
}

INSTRUMENTS = """
    gauge gage probe rod count calibration cal standardization display battery cone jar cutter tin
    balance scale meter proctor curve mdd sample specimen core
"""
"""Little that is harmless can be said of these, so only some everyday words may go with them."""
WITH_INSTRUMENTS = ("joining", "approval", "time", "people", "paper", "measures", "testing")

SUBJECTS = """
    test tested testing shot reading result value figure number data hole core weight weighing
    volume moisture density compaction target spec specification specified requirement limit
    criterion criteria tolerance correction material soil
"""
"""What else a verdict rests on. Harmless among everyday words, but not beside an unknown one."""

SOFT_FILL = """
    pump pumping yielding rut rutting spongy heave heaving deflect deflection weaving soft boggy
    bouncy bounce borrachudo bombeo
"""
"""Troubles that are understood. They put no figure in doubt, and so only warn."""

TROUBLE = """
    pump pumping yielding rut rutting spongy heave heaving deflect deflection weaving unstable
    instability soft mud muddy slop saturated ponded ponding seep seepage flood flooded washed
    washout eroded frost freeze froze frozen ice snow thaw organic root debris rubbish trash rubble
    contaminate contamination unsuitable deleterious segregate segregation crack cracked laminate
    lamination crust disturb damage damaged broken bent faulty fault erratic drift malfunction
    oversize cobble boulder rocky stony doubt dubious unsure guess guessed estimate assume assumed
    unchecked draft dispute refuse redo redone null scrub scrap nix bad poor problem defect
    deficient deficiency inadequate insufficient marginal await postpone outstanding remove undercut
    mistake mislabel swap unlike mismatch disagree discrepancy borrachudo bombeo differ moves
    borrowed standing memory condemn cavity slump jam jammed boggy bog bouncy bounce settled
    settlement movement churn forgot indicative mattressing lost missing unusable unusual moving
    hold held
"""
"""Enough by themselves to put a test in doubt, unless they are denied."""
DENIALS = "not never cannot too need should"
"""The same, on a test's own line."""

HISTORY = """
    fail failed failing failure original previous rework reroll recompact recompaction rectify
    rectified rectification remediate remedial repair fix correct corrected corrective removed
    replaced relaid dug excavated drying aerate scarify disk disc rip more extra further additional
    another close closed ncr resolve hit against follow attempt successful low soft cleared retest
    recheck repeat reshot reshoot redo redone post confirms out
"""
"""Beside a retest's claim, these tell of what went before."""

SOILS = """
    clay clayey clayier silt silty sand sandy sandier gravel gravelly rock stone chalk shale caliche
    till loam peat marl limestone sandstone laterite aggregate agg base subbase capping gsb wmm abc
    crushed recycled millings screenings scalpings hardcore murram moorum ash slag lime cement
    treated stabilised stabilized topsoil bedding granular cohesive native import imported borrow
    stockpile quarry source blend mix mixed brown grey gray red tan black yellow orange white dark
    quicklime siltier lean fat coarse trace some
"""
"""Words that describe a soil, or tell where it came from."""

SMALL_PRINT = """
    reproduce relate relating exclusive warranty guarantee relieve responsibility responsible
    liability liable accredit accreditation opinion interpretation dispose vary reflect uncertainty
    uncontrolled question parties approximate accordance constitute confidential traceable supervise
    separately any if unless
"""
"""A sentence with one of these is what a form says of every report."""
