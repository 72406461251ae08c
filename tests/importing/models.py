"""Small models in the formats of other programs, all of one slope."""

import json
import zipfile

import ezdxf

GROUND = [(0, 0), (10, 0), (20, 5), (40, 5)]
FILL = [(10, 0), (20, 5), (40, 5), (40, 0)]
CLAY = [(0, 0), (40, 0), (40, -6), (0, -6)]
WATER = [(0, -1), (40, 3)]
CIRCLE = {"x": 14, "y": 10, "radius": 13}
BY_HAND = {
    "ground": GROUND,
    "base": -6,
    "layers": [
        {"unit_weight": 19, "cohesion": 5, "friction_angle": 30},
        {"top": 0, "unit_weight": 17, "cohesion": 25},
    ],
    "water_table": WATER,
    "surcharges": [{"pressure": 12, "from_x": 21, "to_x": 25}],
    "surfaces": {"given": [{"circle": CIRCLE}]},
}


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return path


def xz(points):
    return [{"X": x, "Z": z} for x, z in points]


def soil(number, name, weight, model, **values):
    return {
        "Id": number,
        "Name": name,
        "IsProbabilistic": True,
        "VolumetricWeightAbovePhreaticLevel": weight,
        "VolumetricWeightBelowPhreaticLevel": weight,
        "ShearStrengthModelTypeAbovePhreaticLevel": model,
        "ShearStrengthModelTypeBelowPhreaticLevel": model,
        f"{model}ShearStrengthModel": values,
    }


def stix_parts(stored="NaN"):
    load = {"Start": 21, "End": 25, "Magnitude": 12, "Spread": 0, "Consolidations": [{"Degree": 100}]}
    parts = {
        "Geometry": {"Layers": [{"Id": "a", "Points": xz(CLAY)}, {"Id": "b", "Points": xz(FILL)}]},
        "SoilLayers": {"SoilLayers": [{"LayerId": "a", "SoilId": "2"}, {"LayerId": "b", "SoilId": "1"}]},
        "Waternet": {"UnitWeightWater": 9.81, "PhreaticLineId": "w", "HeadLines": [{"Id": "w", "Points": xz(WATER)}]},
        "Loads": {"UniformLoads": [load]},
    } | {name: {} for name in ("State", "StateCorrelations", "Reinforcements", "Decorations")}
    calculation = {"Label": "Deep", "CalculationSettingsId": "Settings", "ResultId": "Result"}
    scenario = {"Label": "Now", "Stages": [{f"{name}Id": name for name in parts}], "Calculations": [calculation]}
    parts["Settings"] = {"AnalysisType": "Bishop", "CalculationType": "Deterministic"}
    parts["Settings"] |= {"ModelFactorMean": 1, "ModelFactorStandardDeviation": 0}
    parts["Result"] = {"Circle": {"Center": {"X": 14, "Z": 10}, "Radius": 13}, "FactorOfSafety": stored}
    soils = [
        soil("1", "Fill: 2.5%\n# new", 19, "MohrCoulombAdvanced", Cohesion=5, FrictionAngle=30, Dilatancy=30),
        soil("2", "Clay", 17, "MohrCoulombClassic", Cohesion=25, FrictionAngle=0),
    ]
    parts = {name: {"Id": name} | part for name, part in parts.items()}
    return parts | {"scenarios\\scenario": scenario, "soils": {"Soils": soils}}


def stix(folder, parts):
    return zipped(folder / "model.stix", {f"{name}.json": json.dumps(part) for name, part in parts.items()})


def _numbered(tag, key, points):
    return "".join(f'<{tag} {key}="{n}" X="{x}" Y="{y}"/>' for n, (x, y) in enumerate(points, start=1))


def _through(*numbers):
    return "<DataPoints>" + "".join(f"<DataPoint>{number}</DataPoint>" for number in numbers) + "</DataPoints>"


GSZ = f"""<GSIData>
<Analyses><Analysis><ID>7</ID><Name>Deep</Name><Kind>SLOPE/W</Kind><Method>Bishop</Method></Analysis></Analyses>
<Geometries><Geometry><Points>{_numbered("Point", "ID", FILL + CLAY)}</Points><Regions>
<Region><ID>1</ID><PointIDs>1,2,3,4</PointIDs></Region><Region><ID>2</ID><PointIDs>5,6,7,8</PointIDs></Region>
</Regions></Geometry></Geometries>
<Contexts><Context><AnalysisID>7</AnalysisID><GeometryUsesMaterials><GeometryUsesMaterial ID="Regions-1" Entry="2"/>
<GeometryUsesMaterial ID="Regions-2" Entry="1"/></GeometryUsesMaterials></Context></Contexts>
<Materials><Material><ID>1</ID><Name>Clay</Name><SlopeModel>UndrainedPhiZero</SlopeModel>
<StressStrain><UnitWeight>17</UnitWeight><Cohesion>25</Cohesion></StressStrain></Material>
<Material><ID>2</ID><Name>Fill</Name><SlopeModel>MohrCoulomb</SlopeModel><StressStrain><UnitWeight>19</UnitWeight>
<CohesionPrime>5</CohesionPrime><PhiPrime>30</PhiPrime></StressStrain></Material></Materials>
<StabilityItems><StabilityItem><AnalysisID>7</AnalysisID><Entry>
<DataPoints>{_numbered("DataPoint", "Number", [*WATER, (21, 7), (25, 7)])}</DataPoints>
<PiezometricSurfaces><PiezometricSurface><ID>1</ID>{_through(1, 2)}</PiezometricSurface></PiezometricSurfaces>
<MaterialUsesPiezs><MaterialUsesPiez ID="2" UsesID="1"/></MaterialUsesPiezs>
<Surcharges><Surcharge><ID>1</ID><Pressure>6</Pressure>{_through(3, 4)}</Surcharge></Surcharges>
<Seismic Horizontal="" Vertical=""/></Entry></StabilityItem></StabilityItems>
<WaterItems><WaterItem><AnalysisID>7</AnalysisID><Entry><ResultInputInfo><Option>PiezoSurface</Option></ResultInputInfo>
<UnitWaterWeight>9.81</UnitWaterWeight></Entry></WaterItem></WaterItems></GSIData>"""


def gsz(folder, xml=GSZ, stored=1.0):
    def level(x):
        return 10 - (13**2 - (x - 14) ** 2) ** 0.5

    slices = "".join(f"{x},{x + 1},{level(x)},{level(x + 1)}\n" for x in range(6, 26))
    members = {
        "model.xml": xml,
        "Deep/001/slip_surface.csv": f"SlipNum,SlipFOS\n1,994\n2,{stored}\n3,9\n",
        "Deep/001/slice_2.csv": "XLeft,XRight,YBotLeft,YBotRight\n" + slices,
    }
    return zipped(folder / "model.gsz", members)


def drawing(folder, lines, units=6, scale=1):
    document = ezdxf.new(units=units)
    for layer, points in lines:
        document.modelspace().add_lwpolyline([(x * scale, y * scale) for x, y in points], dxfattribs={"layer": layer})
    document.saveas(folder / "section.dxf")
    return folder / "section.dxf"
