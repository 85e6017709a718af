"""Prints, as JSON, the cells and the mass that an outside reader finds in a file: totals.py READER FILE."""
import json
import sys

import numpy as np


def with_yt(path):
    import yt

    yt.set_log_level(50)
    cells = yt.load(path, unit_system="code").all_data()
    return cells["amrvac", "rho"].d, cells["index", "cell_volume"].d


def with_vtk(path):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersCore import vtkPointDataToCellData
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutputDataObject(0)
    for step in ([] if grid.GetCellData().HasArray("rho") else [vtkPointDataToCellData()]) + [vtkCellSizeFilter()]:
        step.SetInputData(grid)
        step.Update()
        grid = step.GetOutput()
    density, *sizes = (vtk_to_numpy(grid.GetCellData().GetArray(name)) for name in ("rho", "Length", "Area", "Volume"))
    return density, sum(sizes)


def with_meshio(path):
    import meshio

    mesh = meshio.read(path)
    corners = mesh.cells[0].data
    if mesh.cells[0].type == "triangle":
        a, b, c = (mesh.points[corners[:, k]] for k in range(3))
        return mesh.cell_data["rho"][0], np.cross(b - a, c - a)[:, 2] / 2
    sides = np.ptp(mesh.points[corners], axis=1)
    density = mesh.cell_data["rho"][0] if mesh.cell_data else mesh.point_data["rho"][corners].mean(axis=1)
    return density, np.prod(np.where(sides > 0, sides, 1), axis=1)


density, size = {"yt": with_yt, "vtk": with_vtk, "meshio": with_meshio}[sys.argv[1]](sys.argv[2])
print(json.dumps({"cells": len(density), "mass": float(np.sum(density * size))}))
