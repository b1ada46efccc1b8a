#include "diagnostics/Effects.h"

namespace memoize {

std::string describe(const Effect& effect) {
  const std::string subject = "'" + effect.subject + "'";
  const std::string call = "it calls " + subject;
  const std::string elsewhere = ", a variable that another file keeps to itself";
  switch (effect.kind) {
    case Effect::UnseenCallee: return call + ", whose definition cannot be seen";
    case Effect::UnlistedCallee: return call + ", which is not known to be pure";
    case Effect::InputOutput: return call + ", which does input or output";
    case Effect::Clock: return call + ", which reads a clock";
    case Effect::Random: return call + ", which uses a global random number generator";
    case Effect::Environment: return call + ", which reads the environment";
    case Effect::HiddenState: return call + ", which keeps state between calls";
    case Effect::Synchronisation: return call + ", which synchronises with other threads";
    case Effect::ConnectsStream: return call + ", which can connect a stream to the outside";
    case Effect::SetsSigngam: return call + ", which writes 'signgam'";
    case Effect::GuardInCopy:
      return "it needs a guard in " + subject + ", which cannot be inlined, and the linker may take a copy without one";
    case Effect::Alias: return "it uses " + subject + ", which is another name for something else";
    case Effect::FirstCallDecides: return "the first call decides the value of the static variable " + subject;
    case Effect::ReadsPrivateState: return "it reads " + subject + elsewhere;
    case Effect::WritesPrivateState: return "it writes " + subject + elsewhere;
    case Effect::ReadsLibraryState: return "it reads " + subject;
    case Effect::WritesLibraryState: return "it writes " + subject;
    case Effect::NotUnderstood: return "it uses a construct that is not understood (" + effect.subject + ")";
    case Effect::BindsToTeam:
      return "it uses the OpenMP directive " + subject + ", which involves threads outside the call";
    case Effect::UnknownDirective:
      return "it uses the OpenMP directive " + subject +
             " in a way that may involve a device or threads outside the call";
    case Effect::OtherThreadsCopy: return "its OpenMP threads use their own copies of " + subject;
    case Effect::AtomicObject: return "it uses an atomic object";
    case Effect::AtomicOperation: return "it uses an atomic operation";
    case Effect::Volatile: return "it uses a volatile object";
    case Effect::Assembly: return "it uses inline assembly";
    case Effect::NamedRegister: return "it uses a named register";
    case Effect::Coroutine: return "it runs a coroutine";
    case Effect::ReadsErrno: return "it reads 'errno' without clearing it first";
    case Effect::SetsErrno: return "it sets 'errno', which a hit would not";
    case Effect::AddressToInteger: return "it converts an address to an integer";
    case Effect::PointerBits: return "it uses the bits of a pointer";
    case Effect::FormatsPointer: return "it formats a pointer";
    case Effect::UnknownFormat: return "it uses a format that is not a literal, or does not match its arguments";
    case Effect::VariadicPointer: return "it takes a pointer from a variable argument list";
    case Effect::MixedUnion: return "it uses a union that mixes pointers with other data";
    case Effect::UnknownPointer: return "it uses a pointer whose target cannot be followed";
    case Effect::Catches: return "it catches an exception";
    case Effect::CaughtExit:
      return "it may catch what a bare 'throw' rethrows, or an exception from a block that otherwise ends the program";
  }
  return {};
}

}  // namespace memoize
