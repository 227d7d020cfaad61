"""A folder on another computer, whose host key is pinned."""

import base64
import hashlib
import io
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django import forms

from common.methods.errors import Refused, Unreachable
from integration.documents.connectors.base import ANSWER_SECONDS, CONNECT_SECONDS, library
from integration.documents.connectors.files import MOST_READ, Entry, entries
from integration.documents.connectors.folder import CONVENTIONS, Folder


class RemoteFiles:
    def __init__(self, client: Any, root: str) -> None:
        self.client, self.root = client, root.rstrip("/")

    def listed(self, folder: str) -> dict[str, Entry]:
        return entries({one.filename: one for one in self.client.listdir_attr(f"{self.root}/{folder}")})

    def copy_out(self, path: str, to: Path) -> None:
        self.client.get(f"{self.root}/{path}", str(to))

    def read(self, path: str) -> bytes | None:
        with suppress(FileNotFoundError), self.client.open(f"{self.root}/{path}", "rb") as file:
            return file.read(MOST_READ)
        return None

    def write(self, path: str, data: bytes) -> None:
        self.client.putfo(io.BytesIO(data), f"{self.root}/{path}")

    def rename(self, path: str, to: str) -> None:
        try:
            self.client.posix_rename(f"{self.root}/{path}", f"{self.root}/{to}")
        except OSError:
            # Not every server has OpenSSH's rename. The plain one is in one step too, but replaces nothing.
            self.client.rename(f"{self.root}/{path}", f"{self.root}/{to}")

    def make_folder(self, path: str) -> None:
        try:
            self.client.stat(f"{self.root}/{path}")
        except FileNotFoundError:
            self.client.mkdir(f"{self.root}/{path}")


class Sftp(Folder):
    label = "Folder over SFTP"
    secret_label = "Password or private key"
    address_fields = ["host", "port", "host_key"]
    fields = {
        "host": forms.CharField(max_length=200),
        "port": forms.IntegerField(initial=22, min_value=1, max_value=65535),
        "user": forms.CharField(max_length=200),
        "path": forms.CharField(max_length=500, help_text="The folder that holds in/ and out/."),
        "host_key": forms.CharField(
            label="Host key fingerprint",
            required=False,
            max_length=200,
            help_text="SHA256:… Leave it empty and press Test to see the server's, and compare that with its owner's.",
        ),
        **CONVENTIONS,
    }
    transport: Any = None

    def check(self, *, hands_back: bool) -> None:
        """Its path may start at the user's home."""

    @contextmanager
    def faults_explained(self) -> Iterator[None]:
        paramiko = library("paramiko", "sftp")
        with super().faults_explained():
            try:
                yield
            except paramiko.AuthenticationException:
                raise Refused(f"{self.settings['host']} does not accept this user with this password or key.") from None
            except paramiko.SSHException as error:
                raise Unreachable(f"{self.settings['host']}: {error}") from None

    def open(self) -> None:
        paramiko, settings = library("paramiko", "sftp"), self.settings
        self.transport = paramiko.Transport(
            socket.create_connection((settings["host"], settings["port"]), CONNECT_SECONDS)
        )
        self.transport.start_client(timeout=CONNECT_SECONDS)
        digest = hashlib.sha256(self.transport.get_remote_server_key().asbytes()).digest()
        shown, pinned = f"SHA256:{base64.b64encode(digest).decode().rstrip('=')}", settings.get("host_key", "")
        if shown not in pinned.split():
            state = "which is not the one that is pinned" if pinned else "and none is pinned yet"
            raise Refused(f"{settings['host']} shows the host key {shown}, {state}. No password was sent.")
        if "PRIVATE KEY" in self.secret:
            self.transport.auth_publickey(settings["user"], self._key(paramiko))
        else:
            self.transport.auth_password(settings["user"], self.secret)
        channel = self.transport.open_session(timeout=CONNECT_SECONDS)
        channel.settimeout(ANSWER_SECONDS)
        channel.invoke_subsystem("sftp")
        self.files = RemoteFiles(paramiko.SFTPClient(channel), settings["path"])

    def _key(self, paramiko: Any) -> Any:
        # A password box takes the line breaks out of what is pasted into it.
        _, begin, body, end, _ = [*self.secret.split("-----"), "", "", "", ""][:5]
        text = "\n".join([f"-----{begin}-----", *body.split(), f"-----{end}-----", ""])
        for kind in (paramiko.Ed25519Key, paramiko.ECDSAKey, paramiko.RSAKey):
            with suppress(paramiko.SSHException, ValueError, IndexError):
                return kind.from_private_key(io.StringIO(text))
        raise Refused("The private key cannot be read. It must be Ed25519, ECDSA or RSA, without a passphrase.")

    def close(self) -> None:
        if self.transport:
            self.transport.close()
