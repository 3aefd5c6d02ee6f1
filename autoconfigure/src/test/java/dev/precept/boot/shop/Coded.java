package dev.precept.boot.shop;

public interface Coded {}
