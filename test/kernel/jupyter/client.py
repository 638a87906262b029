"""Lets a test drive Jupyter's own client. Each line of input is [method, arguments…]; each line of output answers it."""
import json
import os
import signal
import sys
import time
from queue import Empty

import zmq
from jupyter_client import KernelManager
from jupyter_client.session import Session

PATIENCE = 40


class Client:
    def start(self, transport):
        ip = "127.0.0.1" if transport == "tcp" else os.path.abspath("socket")
        self.manager = KernelManager(kernel_name="pelorus", transport=transport, ip=ip)
        self.manager.start_kernel(stdout=sys.stderr)
        self.client = self.manager.client()
        self.client.start_channels()
        self.client.wait_for_ready(PATIENCE)
        self.replies, self.published = {}, []

    def send(self, kind, content, channel="shell"):
        message = self.client.session.msg(kind, content)
        getattr(self.client, channel + "_channel").send(message)
        return message["header"]["msg_id"]

    def send_all(self, cells):
        return [self.send("execute_request", content) for content in cells]

    def send_signed_by(self, key, content):
        session = Session(key=key.encode())
        return session.send(self.client.shell_channel.socket, "execute_request", content)["header"]["msg_id"]

    def send_twice(self, content):
        frames = self.client.session.serialize(self.client.session.msg("execute_request", content))
        for _ in range(2):
            zmq.Socket.shadow(self.client.shell_channel.socket.underlying).send_multipart(frames)

    def published_for(self, request):
        return [message for message in self.published if message["parent_header"].get("msg_id") == request]

    def wait_for(self, request, kind, state=None):
        def arrived(message):
            return message["msg_type"] == kind and message["content"].get("execution_state") == state

        while not any(map(arrived, self.published_for(request))):
            self.published.append(self.client.get_iopub_msg(timeout=PATIENCE))

    def collect(self, request, channel="shell"):
        while request not in self.replies:
            reply = getattr(self.client, f"get_{channel}_msg")(timeout=PATIENCE)
            self.replies[reply["parent_header"]["msg_id"]] = reply
        self.wait_for(request, "status", "idle")
        return {"reply": self.replies[request], "published": self.published_for(request)}

    def heartbeat(self):
        with zmq.Context.instance().socket(zmq.REQ) as socket:
            socket.linger = 0
            socket.connect(self.manager._make_url("hb"))
            socket.send(b"ping" * 100)
            return socket.poll(5000) != 0 and socket.recv() == b"ping" * 100

    def interrupt(self):
        self.manager.interrupt_kernel()

    def signal(self):
        self.manager.signal_kernel(signal.SIGINT)

    def exit_status(self):
        return self.manager.provisioner.process.wait(PATIENCE)

    def round_trips(self, code, count):
        """The seconds from each request to its reply and its idle status."""
        times = []
        for _ in range(count):
            start = time.perf_counter()
            self.collect(self.send("execute_request", {"code": code, "silent": False}))
            times.append(time.perf_counter() - start)
            self.published.clear()
        return times


client = Client()
try:
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            answer = {"result": getattr(client, method)(*arguments)}
        except Empty:
            answer = {"error": f"the kernel did not answer {method} in time"}
        print(json.dumps(answer, default=str), flush=True)
finally:
    client.client.stop_channels()
    client.manager.shutdown_kernel(now=True)
    del client
