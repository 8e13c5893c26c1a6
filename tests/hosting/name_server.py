"""A stand-in for Docker's name server, on loopback. It gives the same addresses for any name."""

import socket
import socketserver
import struct
import threading

HEADER_BYTES = 12


class NameServer(socketserver.UDPServer):
    def __init__(self, addresses):
        super().__init__(("127.0.0.1", 0), Answer)
        self.addresses, self.port = addresses, self.server_address[1]
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()


class Answer(socketserver.BaseRequestHandler):
    def handle(self):
        query, connection = self.request
        addresses = self.server.addresses
        header = query[:2] + struct.pack("!5H", 0x8180, 1, len(addresses), 0, 0)
        # An A record for the name in the question, good for ten minutes as Docker's are.
        record = struct.pack("!3HIH", 0xC000 + HEADER_BYTES, 1, 1, 600, 4)
        answers = b"".join(record + socket.inet_aton(address) for address in addresses)
        connection.sendto(header + query[HEADER_BYTES:] + answers, self.client_address)
