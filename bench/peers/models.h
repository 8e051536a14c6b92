// What the two C++ peers share: the models' parameters, random numbers, statistics and the policies.
#pragma once
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>

// xoshiro256+, by Blackman and Vigna. std::mt19937 would slow the peers for no reason.
struct Random {
  uint64_t s[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
  double uniform() {
    uint64_t result = s[0] + s[3], t = s[1] << 17;
    s[2] ^= s[0], s[3] ^= s[1], s[1] ^= s[2], s[0] ^= s[3], s[2] ^= t;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (result >> 11) * 0x1p-53;
  }
  double exponential(double rate) { return -std::log(1 - uniform()) / rate; }
};

enum State { FREE, BENIGN, TRANSIENT, INTERMITTENT, PERMANENT };
inline bool is_active(State s) { return s >= TRANSIENT; }

struct Faults {
  double rate[5];  // of leaving each state
  double transient, intermittent;
  State strike(Random& random) const {
    double u = random.uniform();
    return u < transient ? TRANSIENT : u < transient + intermittent ? INTERMITTENT : PERMANENT;
  }
  State after(State s, Random& random) const {
    return s == FREE ? strike(random) : s == BENIGN ? INTERMITTENT : s == TRANSIENT ? FREE : BENIGN;
  }
};

struct Mean {
  double n = 0, sum = 0, squares = 0;
  void add(double x) { n++, sum += x, squares += x * x; }
  void print(const char* policy, const char* measure, double at = 0) const {
    double mean = sum / n;
    std::printf("%s %s %g %.12g %.6g\n", policy, measure, at, mean, std::sqrt((squares / n - mean * mean) / n));
  }
};

// retry-hou-shin-2
const Faults RETRY_MODULES[3] = {{{1e-6, 0.001, 0.8, 0.8, 0}, 0.7, 0.3}, {{0.01, 0.1, 0.05, 0.05, 0}, 0.7, 0.3}, {{0.01, 0.1, 0.05, 0.05, 0}, 0.7, 0.3}};
const double RETRY_AT[3] = {4, 16, 34};

struct RetryResults {
  Mean success[3], time[3], clear;
  void add(double t) {
    clear.add(t);
    for (int i = 0; i < 3; i++) success[i].add(t <= RETRY_AT[i]), time[i].add(std::min(t, RETRY_AT[i]));
  }
  void print() const {
    clear.print("-", "clear_time");
    for (int i = 0; i < 3; i++) success[i].print("-", "retry_success", RETRY_AT[i]), time[i].print("-", "retry_time", RETRY_AT[i]);
  }
};

// task-exponential and tmr-harsh. Their policies come as tables on standard input; see bench/tables.go.
const Faults TASK_CPU = {{0.8, 5, 15, 10, 0}, 0.6, 0.3};
const double TASK_WORK = 1, TASK_RECONFIGURE = 0.1;
const Faults TMR_REPLICA = {{0.02, 0.05, 1.0 / 3, 1, 0}, 0.6, 0.2};
const double TMR_WORK = 50, TMR_VOTE = 0.1, TMR_RECONFIGURE = 25;

struct Policy {
  std::string name;
  int votes;
  std::vector<double> table;
  Mean time, reconfigurations;
  double retry(double left, bool returning) const { return table[2 * int(left / TASK_WORK * (table.size() / 2 - 1) + 0.5) + returning]; }
  int after_failure(int node, int vote) const { return int(table[node * votes + vote]); }  // 0 reconfigures
  void print() const { time.print(name.c_str(), "completion_time"), reconfigurations.print(name.c_str(), "reconfigurations"); }
};

inline std::vector<Policy> read_policies() {
  std::vector<Policy> policies;
  Policy p;
  for (size_t size; std::cin >> p.name >> p.votes >> size; policies.push_back(p)) {
    p.table.resize(size);
    for (double& x : p.table) std::cin >> x;
  }
  return policies;
}
