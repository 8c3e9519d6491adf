#!/usr/bin/python3
"""A small SCADA poller on pymodbus. It reads an ASCO Group 5's status registers until it is stopped."""
import argparse
import time

from pymodbus.client import ModbusSerialClient, ModbusTcpClient
from pymodbus.exceptions import ModbusException

FIRST_ADDRESS = 11
REGISTERS = 26


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("port", help="a serial port's path, or HOST:PORT")
    parser.add_argument("--block", type=int, default=REGISTERS, help="registers in one request")
    arguments = parser.parse_args()
    host, _, number = arguments.port.rpartition(":")
    if host:
        client = ModbusTcpClient(host, int(number), timeout=1)
    else:
        client = ModbusSerialClient(arguments.port, baudrate=19200, timeout=1)

    while True:
        for offset in range(0, REGISTERS, arguments.block):
            address, count = FIRST_ADDRESS + offset, min(arguments.block, REGISTERS - offset)
            try:
                reply = client.read_holding_registers(address, count, slave=1)
                print(address, reply if reply.isError() else reply.registers)
            except (ModbusException, OSError) as problem:
                print(address, problem)
                client.close()
            time.sleep(0.1)


if __name__ == "__main__":
    main()
