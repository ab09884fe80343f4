"""Writes SOFA files for tests, and reads them with nothing but netCDF4 and numpy."""

import netCDF4
import numpy as np

SPHERICAL = {"Type": "spherical", "Units": "degree, degree, metre"}
CARTESIAN = {"Type": "cartesian", "Units": "metre"}


def write(path, arrays, convention="SimpleFreeFieldHRIR", data_type="FIR", dtype="f8", **storage):
    """`arrays` maps a name to (dimensions, values[, attributes]); None leaves one out."""
    usual = {"Data.SamplingRate": ("I", [48000]), "Data.Delay": ("IR", [[0, 0]]),
             "ListenerPosition": ("IC", [[0, 0, 0]], CARTESIAN),
             "ListenerView": ("IC", [[1, 0, 0]], CARTESIAN), "ListenerUp": ("IC", [[0, 0, 1]])}
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts({"Conventions": "SOFA", "SOFAConventions": convention,
                        "SOFAConventionsVersion": "1.0", "DataType": data_type})
        for name, entry in (usual | arrays).items():
            if entry is None:
                continue
            dimensions, values = tuple(entry[0]), np.asarray(entry[1], float)
            for dimension, size in zip(dimensions, values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            options = storage if name == "Data.IR" else {}
            variable = file.createVariable(name, dtype if options else dtype[-2:], dimensions, **options)
            variable[:] = values
            variable.setncatts(entry[2] if len(entry) > 2 else {})
    return path


def hrirs(path, positions, responses, arrays=None, **options):
    """A SimpleFreeFieldHRIR file with spherical `positions`."""
    own = {"SourcePosition": ("MC", positions, SPHERICAL), "Data.IR": ("MRN", responses)}
    return write(path, own | (arrays or {}), **options)


def read(path, most_measurements):
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {name: variable[:most_measurements] for name, variable in file.variables.items()}


def cartesian(positions):
    azimuth, elevation, distance = np.asarray(positions, float).T
    azimuth, elevation = np.radians(azimuth), np.radians(elevation)
    return (distance * np.array([np.cos(azimuth) * np.cos(elevation),
                                 np.sin(azimuth) * np.cos(elevation), np.sin(elevation)])).T
