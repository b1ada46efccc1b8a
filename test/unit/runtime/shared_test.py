"""Shared results, with Debian's memcached and redis-server on free loopback ports.

usage: shared_test.py PROGRAM SANITIZED_PROGRAM...
"""

import getpass
import os
import re
import signal
import socket
import subprocess
import sys
import time
import unittest

from lasting import PROGRAM, SANITIZED, LastingTest

# A store is asked only while its answers take less time than the results did, and a busy machine adds time slices.
DEAR = "work 10000 "


class StoreTest(LastingTest):
    """The cases that hold for every kind of store."""

    scheme = ""

    def command_for(self, port: int) -> list[str]:
        raise NotImplementedError

    def items(self) -> dict[bytes, bytes]:
        raise NotImplementedError

    def put(self, key: bytes, value: bytes) -> None:
        raise NotImplementedError

    def gets(self) -> int:
        raise NotImplementedError

    def reserve_port(self) -> int:
        """Until the test ends, the system gives it to no one else, and it refuses connections unless we serve on it."""
        holder = self.enterContext(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return int(holder.getsockname()[1])

    def serve(self, *options: str, port: int = 0) -> tuple[subprocess.Popen[bytes], int]:
        port = port or self.reserve_port()
        server = subprocess.Popen([*self.command_for(port), *options], stdout=subprocess.DEVNULL, cwd=self.scratch)
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)

        def listens() -> bool:
            self.assertIsNone(server.poll(), "the server has ended")
            with socket.socket() as client:
                return client.connect_ex(("127.0.0.1", port)) == 0

        self.wait_until(listens)
        return server, port

    def setUp(self) -> None:
        super().setUp()
        self.server, self.port = self.serve()
        self.settings.update(MEMOIZE_STORE=f"{self.scheme}://127.0.0.1:{self.port}", MEMOIZE_STORE_TIMEOUT="20000")

    def test_four_processes_in_turn_compute_each_result_once(self) -> None:
        counts = [self.computed(DEAR + "threads remote 0 20 large_remote 0 5", program=program)
                  for program in [*SANITIZED, PROGRAM, PROGRAM]]
        self.assertEqual(counts, [25, 0, 0, 0])
        self.assertFalse(self.folder.exists())

    def test_values_beyond_the_limit_of_an_item(self) -> None:
        steps = "work 100000 words 700000 large_remote 0 2"
        self.assertEqual([self.computed(steps), self.computed(steps)], [2, 0])
        self.assertGreater(len(self.items()), 10)

    def test_what_a_store_gives_is_saved_too(self) -> None:
        self.computed(DEAR + "both 0 5", DIR=str(self.scratch / "other"))
        self.assertEqual(self.computed(DEAR + "both 0 5"), 0)
        self.assertEqual(self.computed(DEAR + "both 0 5", STORE=""), 0)

    def test_a_wrong_or_damaged_value_is_never_believed(self) -> None:
        self.computed(DEAR + "remote 0 6")
        keys, values = zip(*self.items().items())
        wrong = [values[1], values[0], values[2][:-1] + bytes([values[2][-1] ^ 1]), values[3][:30], b"",
                 values[5][:12] + b"\xff" * 4 + values[5][16:]]
        for key, value in zip(keys, wrong):
            self.put(key, value)
        self.assertEqual(self.computed(DEAR + "remote 0 6", "damaged", program=SANITIZED[0]), 6)
        self.assertEqual(self.computed(DEAR + "remote 0 6"), 0)

    def test_a_cheap_function_stops_asking(self) -> None:
        self.computed("remote 0 200000")
        self.assertLess(self.gets(), 20000)

    def test_a_dead_server_costs_one_warning(self) -> None:
        self.server.kill()
        self.server.wait()
        self.assertEqual(self.finish(self.start(DEAR + "remote 0 50 save"), f":{self.port}"), ["save -1", "50"])

    def test_a_frozen_server_is_left_alone_and_its_late_reply_is_not_taken(self) -> None:
        self.computed(DEAR + "remote 0 300")
        process = self.start("tick " + DEAR + "remote 0 1 wait remote 1 100 wait work 30000 remote 100 300",
                             STORE_TIMEOUT="100")
        before = self.reach_wait(process)  # 1 if even a server that runs took too long
        self.server.send_signal(signal.SIGSTOP)
        os.waitpid(self.server.pid, os.WUNTRACED)
        self.go_on(process)
        self.assertEqual(self.reach_wait(process), before + 99)
        self.server.send_signal(signal.SIGCONT)
        self.assertLess(int(self.finish(process, "(TIMEOUT|in time)")[-1]), before + 299)

    def test_a_restarted_server_is_used_again(self) -> None:
        process = self.start(DEAR + "remote 0 1 save wait words 300000 work 50000 large_remote 0 2")
        assert process.stdout
        self.assertEqual(process.stdout.readline(), "save 0\n")
        self.server.kill()
        self.server.wait()
        self.serve(port=self.port)
        self.finish(process)
        self.assertEqual(self.computed("words 300000 large_remote 0 2"), 0)

    def test_a_server_that_comes_late_is_found(self) -> None:
        self.server.kill()
        self.server.wait()
        process = self.start(DEAR + "remote 0 1 wait remote 1 9")
        self.reach_wait(process)
        self.serve(port=self.port)
        time.sleep(1)
        self.finish(process, f":{self.port}")
        self.assertEqual(self.computed(DEAR + "remote 1 9"), 0)

    def test_parent_and_child_do_not_share_a_connection(self) -> None:
        self.computed(DEAR + "remote 0 200")
        self.assertEqual(self.finish(self.start(DEAR + "remote 0 1 fork remote 1 100 remote 100 205 remote 0 200")),
                         ["child 5", "0"])
        self.assertEqual(self.computed(DEAR + "remote 200 205"), 0)

    def test_a_program_that_takes_our_descriptors_keeps_its_files(self) -> None:
        self.computed(DEAR + "remote 0 9")
        (self.scratch / "mine").write_text("mine")
        self.assertEqual(self.computed(DEAR + "remote 0 1 descriptors mine remote 1 9"), 0)
        self.assertEqual((self.scratch / "mine").read_text(), "mine")

    def ask(self, request: bytes, ending: bytes, port: int = 0) -> bytes:
        with socket.create_connection(("127.0.0.1", port or self.port), timeout=60) as client:
            client.sendall(request)
            reply = b""
            while not reply.endswith(ending):
                more = client.recv(1 << 20)
                self.assertTrue(more, reply[-200:])
                reply += more
            return reply


class Memcached(StoreTest):
    scheme = "memcached"

    def command_for(self, port: int) -> list[str]:
        return ["memcached", "-l", "127.0.0.1", "-p", str(port), "-u", getpass.getuser(), "-o", "no_lru_maintainer"]

    def items(self) -> dict[bytes, bytes]:
        keys = re.findall(rb"key=(\S+)", self.ask(b"lru_crawler metadump all\r\n", b"END\r\n").replace(b"%3A", b":"))
        return {key: self.ask(b"get %s\r\n" % key, b"END\r\n").split(b"\r\n", 1)[1][:-7] for key in keys}

    def put(self, key: bytes, value: bytes) -> None:
        self.ask(b"set %s 0 0 %d\r\n%s\r\n" % (key, len(value), value), b"STORED\r\n")

    def gets(self) -> int:
        return int(re.findall(rb"cmd_get (\d+)", self.ask(b"stats\r\n", b"END\r\n"))[0])

    def test_the_loss_of_one_server_loses_only_its_share(self) -> None:
        (lost, second), (_, third) = self.serve(), self.serve()
        self.settings["MEMOIZE_STORE"] = f"memcached://127.0.0.1:{self.port},127.0.0.1:{third}"
        both = f"memcached://127.0.0.1:{third},127.0.0.1:{second},127.0.0.1:{self.port}"
        self.computed(DEAR + "remote 0 200", STORE=both)
        share = self.computed(DEAR + "remote 0 200")
        self.assertTrue(20 < share < 120, share)
        lost.kill()
        lost.wait()
        self.assertEqual(self.computed(DEAR + "remote 0 200", f":{second}", STORE=both), share)

    def test_bad_addresses_are_explained(self) -> None:
        for address, cause in [("memcached://", "host"), ("memcached://127.0.0.1:0", "port"),
                               ("memcached://127.0.0.1:1,", "host"),
                               ("memcached://a:secret@127.0.0.1:1", "no user"), ("secret", "expected memcached://"),
                               ("redis://127.0.0.1:99999", "port"), ("redis://127.0.0.1:1/x", "database"),
                               ("redis://a:secret", "port")]:
            errors = self.start("remote 0 2 both 0 2", STORE=address).communicate()[1]
            self.assertRegex(errors, rf"\Amemoize: .*MEMOIZE_STORE.*{cause}.*\n\Z")
            self.assertNotIn("secret", errors)

    def test_no_library_is_loaded_without_a_store(self) -> None:
        for address, expected in [("", []), (self.settings["MEMOIZE_STORE"], ["libmemcached"])]:
            process = self.start("remote 0 1 wait", STORE=address)
            self.reach_wait(process)
            with open(f"/proc/{process.pid}/maps") as maps:
                self.assertEqual(sorted(set(re.findall("libmemcached|libhiredis", maps.read()))), expected)


class Redis(StoreTest):
    scheme = "redis"

    def command_for(self, port: int) -> list[str]:
        return ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]

    def call(self, *words: bytes) -> bytes:
        request = b"*%d\r\n" % len(words) + b"".join(b"$%d\r\n%s\r\n" % (len(word), word) for word in words)
        return self.ask(request + b"PING\r\n", b"+PONG\r\n")[:-9]

    def items(self) -> dict[bytes, bytes]:
        return {key: self.call(b"GET", key).split(b"\r\n", 1)[1]
                for key in re.findall(rb"memoize:\S+", self.call(b"KEYS", b"*"))}

    def put(self, key: bytes, value: bytes) -> None:
        self.call(b"SET", key, value)

    def gets(self) -> int:
        return int(re.findall(rb"cmdstat_get:calls=(\d+)", self.call(b"INFO", b"commandstats"))[0])

    def test_users_passwords_and_databases(self) -> None:
        port = self.serve("--requirepass", "s@cr/et", "--user", "quant", "on", ">secret", "~*", "+@all")[1]
        for login, database, count in [(":s%40cr%2Fet", "/3", 3), ("quant:secret", "/3", 0), (":s@cr/et", "", 3)]:
            self.assertEqual(self.computed(DEAR + "remote 0 3", STORE=f"redis://{login}@127.0.0.1:{port}{database}"),
                             count)
        self.computed(DEAR + "remote 0 3", "NOAUTH", STORE=f"redis://127.0.0.1:{port}")
        self.computed(DEAR + "remote 0 3", "out of range", STORE=f"redis://quant:secret@127.0.0.1:{port}/99")

    def test_no_message_shows_the_password(self) -> None:
        for options in [["--requirepass", "other"], ["--rename-command", "AUTH", ""]]:
            address = f"redis://quant:secret@127.0.0.1:{self.serve(*options)[1]}"
            errors = self.start(DEAR + "remote 0 3", STORE=address).communicate()[1]
            self.assertIn("password was refused", errors)
            self.assertNotIn("secret", errors)


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1], defaultTest=["Memcached", "Redis"])
