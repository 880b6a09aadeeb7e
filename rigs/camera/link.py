"""The camera's end of the sockets that producer.c dials."""

import queue
import socket
import struct
import threading
from contextlib import suppress

from rigs.camera.description import FEATURES, NAMES, REGISTER_BYTES

CONTROL, STREAM = b"C", b"S"
OK, ACCESS_DENIED = struct.pack("<i", 0), struct.pack("<i", -1005)
URL_ADDRESS, URL_BYTES, XML_ADDRESS = 0x1000, 128, 0x10000
STREAM_BYTES = 1 << 20
"""Room for a whole frame, so that the two ends do not wake each other for each piece."""
REQUEST = struct.Struct("<3Q")


class Link:
    """Serves one device. Clear `answering` to silence it, and `sending` to hold frames back."""

    def __init__(self, path, device, xml):
        self.answering, self.sending = threading.Event(), threading.Event()
        self.answering.set()
        self.sending.set()
        self._device = device
        url = f"local:camera.xml;{XML_ADDRESS:x};{len(xml):x}".encode()
        self._files = {URL_ADDRESS: url.ljust(URL_BYTES, b"\0"), XML_ADDRESS: xml}
        self._owner = threading.Lock()
        self._stream = None
        self._closed = threading.Event()
        self._connections, self._threads = [], []
        path.unlink(missing_ok=True)
        self._listener = socket.create_server(str(path), family=socket.AF_UNIX)
        self._acceptor = _spawn(self._accept)
        self._threads += [_spawn(self._send_frames), _spawn(self._run_free)]

    def close(self):
        self._closed.set()
        self._listener.shutdown(socket.SHUT_RDWR)
        self._acceptor.join()
        for connection in self._connections:
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        self.answering.set()
        self.sending.set()
        for thread in self._threads:
            thread.join()
        for connection in (self._listener, *self._connections):
            connection.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                connection, _ = self._listener.accept()
                self._connections.append(connection)
                self._threads.append(_spawn(self._serve, connection))

    def _serve(self, connection):
        with suppress(OSError):
            role = connection.recv(1)
            self.answering.wait()
            if role == STREAM:
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, STREAM_BYTES)
                self._stream = connection
                connection.sendall(OK)
                return
            with connection:
                if role == CONTROL:
                    self._control(connection)
                else:
                    connection.sendall(OK)

    def _control(self, connection):
        if not self._owner.acquire(timeout=0.2):
            connection.sendall(ACCESS_DENIED)
            return
        try:
            connection.sendall(OK)
            while request := connection.recv(REQUEST.size, socket.MSG_WAITALL):
                writing, address, size = REQUEST.unpack(request)
                data = connection.recv(size, socket.MSG_WAITALL) if writing else None
                self.answering.wait()
                if data == b"":
                    return
                connection.sendall(self._write(address, data) if data else self._read(address))
        finally:
            self._device.running = False
            self._owner.release()

    def _read(self, address):
        if address in self._files:
            return OK + self._files[address]
        name = NAMES[address // REGISTER_BYTES]
        feature, value = FEATURES[name], self._device.read(name)
        number = feature.entries[value] if feature.entries else value
        return OK + struct.pack(feature.packing, number)

    def _write(self, address, data):
        name = NAMES[address // REGISTER_BYTES]
        feature = FEATURES[name]
        (value,) = struct.unpack(feature.packing, data)
        if feature.entries:
            value = next(entry for entry, number in feature.entries.items() if number == value)
        return OK if self._device.write(name, value) else ACCESS_DENIED

    def _send_frames(self):
        while not self._closed.is_set():
            with suppress(queue.Empty, OSError):
                frame = self._device.memory.get(timeout=0.02)
                self.sending.wait()
                for part in frame:
                    self._stream.sendall(part)

    def _run_free(self):
        while not self._closed.wait(1 / self._device.values["AcquisitionFrameRate"]):
            self._device.expose(None)


def _spawn(function, *arguments):
    thread = threading.Thread(target=function, args=arguments, daemon=True)
    thread.start()
    return thread
