"""The library's Makefile refuses what is taken without proof."""

import shutil
import subprocess

import pytest

pytestmark = pytest.mark.coq

PROVED = "Lemma first : True. Proof. exact I. Qed.\nPrint Assumptions first.\n"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", None),
        ("Lemma second : False.\nAdmitted.\n", "take something without proof"),
        ("Axiom second : False.\n", "take something without proof"),
        ("Require Classical.\nPrint Assumptions Classical_Prop.NNPP.\n", "rests on an assumption"),
    ],
    ids=["proved", "admitted", "axiom", "borrowed axiom"],
)
def test_a_library_of_one_file(library, tmp_path, text, complaint):
    shutil.copy(library / "Makefile", tmp_path)
    (tmp_path / "Main.v").write_text(PROVED + text)
    for _ in ("from nothing", "again"):
        done = subprocess.run(["make", "-C", tmp_path], capture_output=True, text=True)
        assert (done.returncode == 0) == (complaint is None)
        assert complaint is None or complaint in done.stdout
