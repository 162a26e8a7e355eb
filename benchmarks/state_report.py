"""The memory of the state report, from the API's request to its last byte, for many protocols against a few."""

import random
import sys
from functools import partial
from unittest import mock

from benchmarks.harness import Report, installed, options
from benchmarks.issuing import peak_mib


def main() -> int:
    asked, report = options(__doc__, protocols=100, scan_kib=2048), Report()
    with installed():
        from django.conf import settings

        from benchmarks.samples import approve, in_review, small_draft, staffed_lab
        from labs.scope import in_lab
        from tests.accreditation.support import ask, give_ids

        settings.ALLOWED_HOSTS = ["testserver"]
        engineer, supervisor, customer = staffed_lab()
        customer.inn, sizes = "0000000000", {}
        chance = random.Random(1)

        def download(count: int) -> None:
            response = ask(supervisor, *protocols[:count])
            if response.status_code != 200:
                raise RuntimeError(response.content.decode())
            sizes[count] = sum(map(len, response)) / 2**20

        with in_lab(engineer.lab_id):
            customer.save()
            protocols = [in_review(small_draft(engineer, customer)) for _protocol in range(asked.protocols)]
            # Random bytes stand for the PDFs: the report copies a scan and never looks inside.
            with mock.patch("protocols.pdf.sealed_pdf", lambda protocol: chance.randbytes(asked.scan_kib * 1024)):
                for protocol in protocols:
                    approve(supervisor, protocol)
            give_ids()
            few, many = max(2, asked.protocols // 10), asked.protocols
            download(few)
            peak = {count: peak_mib(partial(download, count)) for count in (few, many)}
        detail = (
            f"{peak[many]:.1f} MiB against {peak[few]:.1f} MiB, for {sizes[many]:.0f} and {sizes[few]:.0f} MiB of XML"
        )
        report.ratio(f"Memory, {many} protocols ÷ {few}", peak[many] / peak[few], detail, most=1.5)
    return report.status


if __name__ == "__main__":
    sys.exit(main())
