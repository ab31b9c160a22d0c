"""A polar as the text that XFOIL and AeroDyn read."""

from ddms.polars.coefficients import Coefficients


def xfoil_text(table: Coefficients, name: str, reynolds: float, mach: float) -> str:
    """XFOIL's PGET reads it. The pressure drag is given as the whole drag, and transition as at the nose."""
    header = [
        "",
        "       XFOIL         Version 6.99",
        "",
        f" Calculated polar for: {_one_line(name)[:48]}",
        "",
        " 1 1 Reynolds number fixed          Mach number fixed",
        "",
        " xtrf =   0.000 (top)        0.000 (bottom)",
        f" Mach = {mach:7.3f}     Re = {reynolds / 1e6:9.3f} e 6     Ncrit =   9.000",
        "",
        "   alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr",
        "  ------ -------- --------- --------- -------- -------- --------",
    ]
    rows = (
        f"{a:8.3f}{cl:9.4f}{cd:10.5f}{cd:10.5f}{cm:9.4f}{0:9.4f}{0:9.4f}" for a, cl, cd, cm in zip(*table, strict=True)
    )
    return "\n".join([*header, *rows, ""])


def aerodyn_text(table: Coefficients, name: str, reynolds: float) -> str:
    """An airfoil file of AeroDyn 15. The table must run from -180 to 180 degrees."""
    entries = [
        ('"DEFAULT"', "InterpOrd", "The table is interpolated in AeroDyn's default way"),
        ("1", "NonDimArea", "Not used"),
        ("0", "NumCoords", "No outline follows"),
        ('"unused"', "BL_file", "There is no file of the boundary layer"),
        ("1", "NumTabs", "One table follows"),
        None,
        (f"{reynolds / 1e6:.4f}", "Re", "In millions"),
        ("0", "UserProp", "No control is set"),
        ("False", "InclUAdata", "No constants of unsteady aerodynamics follow"),
        None,
        (f"{len(table.angles)}", "NumAlf", "The number of rows"),
    ]
    rule = "! " + "-" * 78
    lines = [f"{entry[0]:>12}   {entry[1]:<12}! {entry[2]}" if entry else rule for entry in entries]
    rows = (f"{a:10.3f}{cl:11.5f}{cd:11.6f}{cm:11.5f}" for a, cl, cd, cm in zip(*table, strict=True))
    titles = ["!    Alpha         Cl         Cd         Cm", "!    (deg)        (-)        (-)        (-)"]
    return "\n".join([f"! {_one_line(name)}", "! Written by ddms", rule, *lines, *titles, *rows, ""])


def _one_line(name: str) -> str:
    return " ".join(name.encode("ascii", "replace").decode().split())
