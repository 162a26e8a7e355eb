"""`noiselab demo`."""

import argparse
import logging

from noiselab.installation.bootstrap import prepare


def main(argv: list[str]) -> int:
    description = "Add a made-up lab with protocols in every state, and print its log-ins. Run again for new passwords."
    parser = argparse.ArgumentParser("noiselab demo", description=description)
    parser.add_argument("--no-wait", action="store_true", help="leave most of the PDFs to the server to issue")
    options = parser.parse_args(argv)
    prepare()

    from noiselab.installation.demo import load_demo

    logging.getLogger("protocols").setLevel(logging.ERROR)  # One protocol is meant to fail.
    logins = load_demo(wait=not options.no_wait)
    print("The demo lab, its people and its readings are made up. Log in as:")
    for role, email, password in logins:
        print(f"  {role:<11} {email:<28} {password}")
    if options.no_wait:
        print("Its approved protocols are issued in the server's first minute.")
    return 0
