"""Prints, as JSON, what astropy or VTK finds in a synthetic image: its total, and where its centre of light lies."""
import json
import sys

import numpy as np

path = sys.argv[1]
if path.endswith(".fits"):
    from astropy import units
    from astropy.io import fits
    from astropy.wcs import WCS

    with fits.open(path) as images:
        images.verify("exception")
        units.Unit(images["Doppler_velocity"].header["BUNIT"], format="fits")
        values = images[0].data.ravel()
        rows, columns = np.indices(images[0].data.shape)
        degrees = WCS(images[0].header).pixel_to_world_values(columns.ravel(), rows.ravel())
        x, y = (3600 * ((angle + 180) % 360 - 180) for angle in degrees)
else:
    import vtk
    from vtk.util.numpy_support import vtk_to_numpy

    reader = vtk.vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    centres = vtk.vtkCellCenters()
    centres.SetInputConnection(reader.GetOutputPort())
    centres.Update()
    values = vtk_to_numpy(reader.GetOutput().GetCellData().GetArray(0))
    x, y, _ = vtk_to_numpy(centres.GetOutput().GetPoints().GetData()).T
print(json.dumps({"total": values.sum(), "x": np.average(x, weights=values), "y": np.average(y, weights=values)}))
