// The standard library is analysed from its source. What passes must also compile, with every codec that it needs.
// RUN: %verdicts %s -std=c++17 | FileCheck %s
// RUN: %verdicts %s -std=c++20 -O2 -D_FORTIFY_SOURCE=2 -D_GLIBCXX_ASSERTIONS | FileCheck %s
// RUN: memoize-cc --all %gxx -std=c++17 -fsyntax-only %s
// RUN: memoize-cc --all %clangxx -std=c++20 -fsyntax-only %s
// CHECK: no_cout: it writes the global 'std::cout'
// CHECK: no_clock: it calls 'std::chrono::steady_clock::now', which reads a clock
// CHECK: no_gen: it writes the global 'gen'
// CHECK: no_fn: it calls through 'f', whose target is not known
// CHECK: no_cap: it depends on the capacity of 'v'
// CHECK-COUNT-11: no_{{via[a-z]+|del}}: it writes the global 'cnt'
#include <algorithm>
#include <any>
#include <array>
#include <bitset>
#include <cassert>
#include <charconv>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstring>
#include <deque>
#include <forward_list>
#include <functional>
#include <iomanip>
#include <iostream>
#include <iterator>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <queue>
#include <random>
#include <set>
#include <sstream>
#include <stack>
#include <string>
#include <tuple>
#include <unordered_map>
#include <unordered_set>
#include <valarray>
#include <variant>
#include <vector>
using namespace std;
int ok_sort(vector<int> v) { sort(v.begin(), v.end()); return v[0]; }
static bool cmp(int a, int b) { return a > b; }
int ok_sort_fp(const vector<int>& w) { auto v = w; sort(v.begin(), v.end(), cmp); return v[0]; }
int ok_nth(const vector<int>& w) { vector<int> v(w); nth_element(v.begin(), v.begin()+1, v.end(), greater<>()); partial_sort(v.begin(), v.begin()+1, v.end()); rotate(v.begin(), v.begin()+1, v.end()); v.erase(unique(v.begin(), v.end()), v.end()); next_permutation(v.begin(), v.end()); return accumulate(v.begin(), v.end(), 0); }
int ok_idx(const vector<double>& w) { vector<int> i(w.size()); iota(i.begin(), i.end(), 0); stable_sort(i.begin(), i.end(), [&](int a, int b) { return w[a] < w[b]; }); return i[0]; }
vector<vector<double>> ok_mat(const vector<vector<double>>& a) { auto b = a; b[0][0] = 1; b.push_back(a[0]); b.insert(b.begin(), a[1]); swap(b[0], b[1]); return b; }
string ok_str(const string& s, int n) { string t = s + "x" + to_string(n); t.replace(0, 1, "ab"); t.insert(1, s); t += 'c'; reverse(t.begin(), t.end()); transform(t.begin(), t.end(), t.begin(), ::toupper); return t.substr(t.find('a')) + to_string(1.5); }
int ok_stoi(const string& s) { return stoi(s) + int(stod(s)); }
string ok_oss(double x, const string& s) { ostringstream o; o << fixed << setprecision(3) << setw(8) << setfill('0') << x << ' ' << s << "a" << hex << 12 << endl; return o.str(); }
vector<string> ok_iss(const string& s) { istringstream i(s); vector<string> r; string w; int k; i >> k >> ws; while (i >> w) r.push_back(w); stringstream j(s); while (getline(j, w, ',')) r.push_back(w); return r; }
vector<int> ok_isit(const string& s) { istringstream i(s); return {istream_iterator<int>(i), istream_iterator<int>()}; }
complex<double> ok_cx(complex<double> z) { return exp(z) * pow(z, 2) + sqrt(z) / abs(z) + polar(1.0, arg(z)) + conj(z) + log(z) + sin(z); }
double ok_rng(unsigned seed, int n) { mt19937 g(seed); normal_distribution<> d; uniform_int_distribution<> u(0, 5); uniform_real_distribution<> r; poisson_distribution<> p(3); gamma_distribution<> ga(2); discrete_distribution<> dd{1,2}; double s = 0; while (n--) s += d(g) + u(g) + r(g) + p(g) + ga(g) + dd(g); vector<int> v(3); shuffle(v.begin(), v.end(), g); seed_seq q{1u, seed}; mt19937_64 h(q); return s + h(); }
int ok_map(const map<string,int>& m, const string& k) { auto c = m; c[k]++; c.erase("a"); c.emplace("b", 1); auto it = m.find(k); int s = it == m.end() ? 0 : it->second; for (auto& [a, b] : c) s += b; return s + m.count(k) + m.at(k); }
int ok_set(const set<int>& a) { set<int> b(a.begin(), a.end()); multiset<int> c; c.insert(1); b.insert(3); vector<int> r; set_intersection(a.begin(), a.end(), b.begin(), b.end(), back_inserter(r)); return *b.lower_bound(2) + *a.rbegin() + r.size(); }
int ok_umap(const unordered_map<string,int>& m, const string& k) { unordered_map<string,int> c = m; c[k]++; unordered_set<int> u; u.insert(3); u.erase(2); unordered_map<double,vector<int>> d; d[1.0].push_back(2); return c.size() + m.count(k) + u.count(1); }
int ok_list(const list<int>& a) { list<int> b = a; b.sort(); b.reverse(); b.push_front(1); b.unique(); forward_list<int> f(a.begin(), a.end()); f.sort(); f.reverse(); return b.front() + f.front(); }
int ok_deque(const deque<int>& a) { deque<int> d = a; d.push_front(1); d.pop_back(); queue<int> q; q.push(1); stack<int> s; s.push(2); priority_queue<pair<int,int>, vector<pair<int,int>>, greater<>> p; p.push({1, 2}); p.pop(); sort(d.begin(), d.end()); return d[0] + q.front() + s.top(); }
int ok_func(int n) { function<int(int)> f = [&](int k) { return k < 2 ? k : f(k - 1) + f(k - 2) + n; }; return f(n); }
int ok_func2(const vector<int>& v, int a, int b) { vector<int> seen(v.size()); function<void(int)> f = [&](int k) { seen[k] = a + b; if (!seen[v[k]]) f(v[k]); }; f(0); return seen[1]; }
unique_ptr<vector<int>> ok_up(int n) { auto p = make_unique<vector<int>>(n); auto q = make_unique<int[]>(n); q[0] = 1; (*p)[0] = q[0]; return p; }
int ok_sp(int n) { auto p = make_shared<int>(n); auto q = p; shared_ptr<int> r(new int(2)); return *q + *r; }
variant<int,string> ok_var(const variant<int,string>& v, optional<string> o) { auto w = v; if (o) w = *o; return visit([](auto& x) -> variant<int,string> { return x + x; }, w); }
tuple<int,double,string> ok_tup(const tuple<int,string>& t, pair<int,int> p) { auto [a, b] = t; int x, y; tie(x, y) = p; return {a + x, y, b}; }
valarray<double> ok_val(const valarray<double>& a) { valarray<double> b = a * 2.0 + sin(a); b[slice(0, 1, 1)] = 3.0; return b / a.sum(); }
int ok_bits(bitset<70> b, const vector<bool>& v) { b.flip(); vector<bool> w = v; w.push_back(true); w[0] = false; return b.count() + (b << 2).to_string().size() + w[1]; }
size_t ok_sv(string_view s) { return s.find("a") + s.substr(1).size() + hash<string_view>()(s) + (s == "abc"); }
double ok_throw(double x) { assert(x > 0); try { if (x < 1) throw runtime_error("a" + to_string(x)); return vector<int>(1).at(size_t(x)); } catch (const exception& e) { return strlen(e.what()); } }
struct Err : runtime_error { int code; Err(int c) : runtime_error("e"), code(c) {} };
int ok_throw2(int x) { try { if (x) throw Err(x); } catch (Err e) { return e.code; } catch (...) { throw; } return 0; }
struct Shape { virtual ~Shape() = default; virtual double area() const = 0; };
struct Sq : Shape { double s; Sq(double s) : s(s) {} double area() const override { return s * s; } };
double ok_virt(double x) { vector<unique_ptr<Shape>> v; v.push_back(make_unique<Sq>(x)); return v[0]->area(); }
array<double,3> ok_arr(const array<double,3>& a) { array<double,3> r = a; fill(r.begin(), r.begin()+1, 0); for (auto& x : r) x *= *max_element(a.begin(), a.end()); return r; }
double ok_special(double x) { return cyl_bessel_j(1, x) + riemann_zeta(x) + beta(x, x) + lgamma(x) + gcd(3, 4) + clamp(x, 0.0, 1.0) + hypot(x, x, x); }
string ok_chars(int n) { char b[32]; auto r = to_chars(b, b + 32, n); int k; from_chars(b, r.ptr, k); snprintf(b, sizeof b, "%d %s", k, "x"); return b; }
double ok_dur(chrono::milliseconds d) { return chrono::duration<double>(d).count(); }
const map<string,int> names = {{"a", 1}};
int ok_table(const string& s) { static const vector<int> p = {2, 3, 5}; return names.at(s) + p[1]; }
void ok_out(const vector<int>& a, vector<int>& out, string& s) { out.clear(); for (int x : a) out.push_back(x); s = "a"; }
int ok_any(int n) { any a = n; return any_cast<int>(a); }
struct Node { int k; unique_ptr<Node> l, r; };
static void ins(unique_ptr<Node>& n, int k) { if (!n) n.reset(new Node{k, {}, {}}); else ins(k < n->k ? n->l : n->r, k); }
int ok_tree(const vector<int>& v) { unique_ptr<Node> root; for (int k : v) ins(root, k); return root->k; }
int ok_minmax(int a, int b) { auto [l, h] = minmax({a, b, 3}); return max(l, h) + min({a, b}); }
int ok_bind(int a) { auto f = bind(plus<int>(), a, placeholders::_1); return f(2) + invoke(cmp, 1, 2) + apply(cmp, pair(1, a)); }
struct Book { map<int, vector<double>> rows; string name; vector<Book> kids; double ok_get(int k) const { auto i = rows.find(k); return i == rows.end() ? 0 : i->second.back(); } };
size_t ok_book(const Book& b) { size_t n = b.name.size(); for (auto& k : b.kids) n += ok_book(k); return n; }
int no_cout(int n) { cout << n; return n; }
int no_clock(int n) { return chrono::steady_clock::now().time_since_epoch().count() + n; }
int no_dev(int n) { random_device d; return d() + n; }
mt19937 gen; int no_gen(int n) { return uniform_int_distribution<>(0, n)(gen); }
int no_os(ostream& o) { o << 1; return 1; }
int no_fn(const function<int(int)>& f) { return f(1); }
double no_virt(const Shape& s) { return s.area(); }
size_t no_cap(const vector<int>& v) { return v.capacity(); }
size_t no_hash(const int* p) { return hash<const int*>()(p); }
vector<int> gv; int no_push(int n) { auto i = back_inserter(gv); *i = n; return n; }
map<int,int> gm; int no_gm(int n) { return gm[n]; }
int cnt; int no_func(int n) { function<int()> f = [] { return ++cnt; }; return f() + n; }
string_view no_view(const string& s) { return s; }
int no_ptrs(const vector<int*>& v) { return *v[0]; }
int no_viaset(int n) { set<int*> s{&cnt}; **s.begin() = n; return n; }
int no_viamap(int n) { map<int,int*> s; s[1] = &cnt; auto t = s; for (auto& p : t) *p.second = n; return n; }
int no_viaumap(int n) { unordered_map<int,int*> s; s[1] = &cnt; auto t = move(s); for (auto& p : t) *p.second = n; return n; }
int no_vialist(int n) { list<int*> s, t; s.push_back(&cnt); t.splice(t.end(), s); *t.front() = n; return n; }
int no_viadeque(int n) { deque<int*> s; s.push_back(&cnt); auto t = s; *t.front() = n; return n; }
int no_viavar(int n) { variant<int, int*> s = &cnt; auto t = s; *get<1>(t) = n; return n; }
int no_viaany(int n) { any s = &cnt; auto t = s; *any_cast<int*>(t) = n; return n; }
int no_viaopt(int n) { optional<pair<int,int*>> s; s.emplace(1, &cnt); auto t = s; *t->second = n; return n; }
int no_viathrow(int n) { try { throw &cnt; } catch (int* p) { *p = n; } return n; }
int no_viasp(int n) { auto s = make_shared<int*>(&cnt); auto t = s; **t = n; return n; }
int no_viafunc(int n) { int* p = &cnt; int* q = &n; function<void()> f = [q, p] { *p = *q; }; auto g = f; g(); return n; }
int no_del(int n) { shared_ptr<int> s(&n, [](int*) { ++cnt; }); return n; }
int no_ptr(const int* p) { ostringstream o; o << p; return o.str().size(); }
