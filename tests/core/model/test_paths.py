import pytest

from core.model.paths import prefix_if_long, safe_file_name


@pytest.mark.parametrize(
    ("name", "permitted"),
    [
        ("Peñasco 2 template.xlsx", "Peñasco 2 template.xlsx"),
        ('A/B\\C:D*E?"<F>|\t costs.pdf', "A_B_C_D_E___F___ costs.pdf"),
        ("CON.1 template.xlsx", "_CON.1 template.xlsx"),
        ("nul .xlsx", "_nul.xlsx"),
        ("COM1.csv", "_COM1.csv"),
        ("CONTRA template.xlsx", "CONTRA template.xlsx"),
        ("...xlsx", "_.xlsx"),
        ("N" * 300 + ".xlsx", "N" * 120 + ".xlsx"),
    ],
)
def test_a_resources_name_never_makes_a_forbidden_file_name(name, permitted):
    assert safe_file_name(name) == permitted


def test_only_a_long_path_is_given_to_windows_literally():
    deep = "\\".join(["Plant records"] * 20)
    assert prefix_if_long("C:\\Cards\\a.csv") == "C:\\Cards\\a.csv"
    assert prefix_if_long(f"C:/old/../{deep}") == f"\\\\?\\C:\\{deep}"
    assert prefix_if_long(f"\\\\server\\share\\{deep}") == f"\\\\?\\UNC\\server\\share\\{deep}"
    assert prefix_if_long(f"\\\\?\\C:\\{deep}") == f"\\\\?\\C:\\{deep}"
