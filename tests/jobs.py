"""A small job. Its curve peaks at 120.0 pcf and 12 %, so 112.8 is 94 % and 115.2 is 96 %."""

from support import pdf_pages, run, run_json

SPECIFICATION = "min_compaction = 95\nwater_from = -2\nwater_to = 2\n"
HEAD = "Test,Date,Location,Curve,Dry density (pcf),Moisture (%),Retest of"
MONDAY, TUESDAY, WEDNESDAY = (f"2026-03-{day}" for day in (16, 17, 18))
LINES = (
    f"1,{MONDAY},Pad A,C1,115.2,12,",
    f"2,{MONDAY},Pad B,C1,112.8,12,",
    f"3,{MONDAY},Pad C,C1,111.6,12,",
    f"4,{TUESDAY},Pad B,C1,113.4,12,2",
    f"5,{TUESDAY},Pad D,C1,116.4,12,",
    f"6,{WEDNESDAY},Pad B,C1,117.6,12,4",
)


def curve_sheet(top=120.0):
    points = (f"C1,{12 + step},{top - 0.4 * step**2:.1f}" for step in (-4, -2, 0, 2, 4))
    return "\n".join(["Sample,Water content (%),Dry density (pcf)", *points])


class Job:
    def __init__(self, folder, lines=LINES, specification=SPECIFICATION, flags=()):
        self.folder, self.path = folder, folder / "job.proctorlab"
        self.do("create", "--job", "Ring road", "--units", "pcf", "--client", "Acme Homes", *flags)
        self.send("lab.csv", curve_sheet())
        self.send("spec.toml", specification)
        if lines:
            self.log(*lines)

    def run(self, command, *arguments):
        return run("project", command, self.path, *arguments)

    def do(self, command, *arguments):
        result = self.run(command, *arguments)
        assert result.exit_code == 0, result.stderr
        return " ".join(result.stdout.split())

    def send(self, name, text, *flags):
        (self.folder / name).write_text(text, "utf-8")
        return self.do("import", self.folder / name, *flags)

    def log(self, *lines, name="log.csv", flags=()):
        return self.send(name, "\n".join([HEAD, *lines]), "--as", "field", *flags)

    def issue(self, *flags):
        return run_json("project", "issue", self.path, "--who", "A. Lee", *flags)

    def decide(self, verb, name, *flags):
        return self.do(
            "decide", f"--{verb}", name, "--who", "A. Lee", "--reason", "Deep fill", *flags
        )

    def listed(self, what="tests"):
        return run_json("project", "list", self.path, what)

    def statuses(self):
        return [
            f"{r['number']}/{r['revision']} {r['status']}"
            for r in self.listed("reports")["reports"]
        ]

    def pdf(self, *flags):
        self.do("report", self.folder / "out.pdf", *flags)
        return self.folder / "out.pdf"

    def text(self, *flags):
        return " ".join(pdf_pages(self.pdf(*flags))).replace("\u200b", "")
