// What a class does when it is copied or moved, as a hit does with the objects that it makes.
#pragma once

#include "clang/AST/DeclCXX.h"

namespace memoize {

/// Whether any code can initialise one from an rvalue, through a copy or move constructor.
bool canBeMoved(const clang::CXXRecordDecl& record);

/// Whether the copy and move constructors of the class and its bases give each field the value that it had.
bool copiesEveryField(const clang::CXXRecordDecl& record);

/// Whether the class or a base has an assignment operator that the user wrote.
bool declaresAssignment(const clang::CXXRecordDecl& record);

}  // namespace memoize
