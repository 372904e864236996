from tests.generate import FILES
from tests.support import ROOT

for name, text in FILES.items():
    (ROOT / name).write_text(text())
