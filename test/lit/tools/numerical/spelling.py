"""The two ways to spell a function's use of its arrays: as a programmer would, and so that the driver can measure it.

A seed is generated once with each. The grammar must reach an array only through these methods. If it does not, the
array is made too short, and the plain build fails under AddressSanitizer.
"""


class Plain:
    suffix = ""  # Keeps the two copies' external names apart.

    def element(self, base: str, index: str) -> str:
        return f"{base}[{index}]"

    def pointee(self, pointer: str) -> str:
        return f"*{pointer}"

    def field(self, pointer: str, name: str) -> str:
        return f"{pointer}->{name}"

    def advanced(self, base: str, index: str) -> str:
        """A pointer that need not be followed, but must be within its array or at the end."""
        return f"{base} + {index}"

    def advance(self, pointer: str, step: str) -> str:
        return {"1": f"++{pointer}", "-1": f"--{pointer}"}.get(step, f"{pointer} += {step}")

    def span(self, base: str, size: str) -> str:
        """A pointer for a library function that uses `size` bytes."""
        return base

    def string(self, base: str, limit: str = "-1") -> str:
        """A pointer for a library function that reads up to the terminator, but at most `limit` bytes."""
        return base

    def declared(self, pointer: str, count: str) -> list[str]:
        """States that the pointer is null or has `count` elements, even if the call uses none."""
        return []

    def require(self, condition: str) -> list[str]:
        """States a condition without which the call is undefined."""
        return []

    def trip(self) -> list[str]:
        """Starts the body of a loop, which may not end for some arguments."""
        return []


class Measuring(Plain):
    suffix = "_measuring"

    def element(self, base: str, index: str) -> str:
        return f"ELEMENT({base}, {index})"

    def pointee(self, pointer: str) -> str:
        return self.element(pointer, "0")

    def field(self, pointer: str, name: str) -> str:
        return f"{self.pointee(pointer)}.{name}"

    def advanced(self, base: str, index: str) -> str:
        return f"ADVANCED({base}, {index})"

    def advance(self, pointer: str, step: str) -> str:
        return f"{pointer} = {self.advanced(pointer, step)}"

    def span(self, base: str, size: str) -> str:
        return f"SPAN({base}, {size})"

    def string(self, base: str, limit: str = "-1") -> str:
        return f"reach_string({base}, {limit})"

    def declared(self, pointer: str, count: str) -> list[str]:
        return [f"if ({pointer}) SPAN({pointer}, (double){count} * sizeof *{pointer});"]

    def require(self, condition: str) -> list[str]:
        return [f"require_defined({condition});"]

    def trip(self) -> list[str]:
        return ["count_trip();"]
